"""Making a case for a project: statements, a document, and the supervisor's sign-off."""

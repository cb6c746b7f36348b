"""Django's PostgreSQL backend, with less work for the statements that every request makes."""

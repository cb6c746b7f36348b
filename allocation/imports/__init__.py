"""Uploading files, answering questions, confirming and undoing."""

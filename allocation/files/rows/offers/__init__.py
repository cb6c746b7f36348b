"""The lists of projects and of lecturers."""

"""Lecturers' and students' own projects."""

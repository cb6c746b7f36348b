"""Students choose, and lecturers rank."""

"""Students, projects, lecturers and pins; what is on offer and in demand."""

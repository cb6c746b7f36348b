"""The solver's size, speed and memory."""

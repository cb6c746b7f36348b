"""What can be found and proved with flows alone."""

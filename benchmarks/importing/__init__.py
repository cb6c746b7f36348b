"""Reading and storing a coordinator's files."""

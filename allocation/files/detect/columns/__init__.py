"""The role of each column, from its cells and its heading."""

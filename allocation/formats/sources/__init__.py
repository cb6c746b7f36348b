"""Bytes -> grids of text, for each kind of file."""

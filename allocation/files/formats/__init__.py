"""Bytes to grids of text, and sheets to bytes."""

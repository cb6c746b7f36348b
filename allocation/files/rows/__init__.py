"""Tables, row by row, to round data."""

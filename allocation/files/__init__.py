"""Files to round data, and round data or a result to files. No Django."""

"""The integer program of stability, and the search on it."""

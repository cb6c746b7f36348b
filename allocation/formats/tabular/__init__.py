"""Grids -> round data: which table each is, what its columns hold, and what its rows say."""

"""Grids -> tables: where each starts and ends, which way round it is, and what was corrected."""

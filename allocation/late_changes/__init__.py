"""Moves by hand, withdrawals, repairs and filling free places."""

"""Freezing and announcing a result."""

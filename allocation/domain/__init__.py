"""A round as plain values, and every rule that needs no database. No Django."""

"""Placewell. Of this package, only `allocation.solver` is a public Python interface."""

"""Bytes <-> tables <-> round data. Internal to Placewell, and free of Django."""

"""Second markers for the published allocation."""

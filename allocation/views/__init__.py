"""Pages. Each loads what the person may see, and calls `services`. Internal to Placewell."""

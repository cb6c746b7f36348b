"""The web app under use: a real site on loopback, its rounds and visitors."""

"""A round as a whole: its overview, next step, settings, team, copying and deleting."""

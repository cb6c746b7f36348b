"""People who can sign in. Internal to Placewell."""

"""What can be done to a round. Internal to Placewell; transactions live here."""

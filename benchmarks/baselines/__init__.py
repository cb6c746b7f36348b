"""Other ways of allocating, for Placewell to be measured against."""

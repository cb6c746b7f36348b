"""Forms check what was typed; `services` store it. Internal to Placewell."""

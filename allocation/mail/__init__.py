"""The outbox, and sending it. A letter is worded by the feature that sends it."""

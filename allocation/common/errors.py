class RefusedError(Exception):
    """The request cannot be met as things stand. The message is for the user, with the remedy."""

"""Who may see what: role loaders and personal links."""

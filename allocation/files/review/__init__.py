"""What an import would change, for the coordinator to confirm or take back."""

"""Deadlines, invitations and reminders."""

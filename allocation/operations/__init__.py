"""Backups, health and housekeeping."""

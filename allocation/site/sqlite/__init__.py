"""What lets one SQLite file, with its one writer at a time, serve large rounds."""

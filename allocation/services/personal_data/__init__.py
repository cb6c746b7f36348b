"""Finding, exporting and erasing what is held on people."""

"""Starting, executing, reading and exporting a run."""

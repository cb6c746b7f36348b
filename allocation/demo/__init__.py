"""An invented round to try."""

"""The paper's own experiments, rerun."""

"""What every method builds on: the numbered instance, the goals, the clock and the best so far."""

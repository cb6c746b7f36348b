"""The paper's approximation, and ways to steer it."""

"""What every feature needs: locking a round, its data, the audit log, the queue, fields."""

"""After a result: repairs, second rounds and advice on capacity."""

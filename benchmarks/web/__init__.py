"""What the benchmarks of the web app share: a real site on loopback, its rounds and visitors."""

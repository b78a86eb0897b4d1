"""Put a student's saved chapter into today's edition. Nothing in it is run."""

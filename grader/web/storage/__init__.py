"""What the service keeps: one SQLite file, and a key beside it."""

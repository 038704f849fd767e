"""What the service keeps: one SQLite file, and a key beside it. No marks are stored, only what they follow from."""

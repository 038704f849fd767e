"""What people type and save: bytes to text, text to tables, cells to numbers."""

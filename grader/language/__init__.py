"""Messages, symbols and numbers in each language."""

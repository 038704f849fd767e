"""From files to answers. No marks are given here."""

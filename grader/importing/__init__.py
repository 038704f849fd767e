"""Networks from other programs, written out as assignments."""

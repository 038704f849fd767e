"""From answers and a derivation to verdicts. No files are read here."""

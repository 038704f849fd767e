"""Exams: drawing their variants, and their papers and keys."""

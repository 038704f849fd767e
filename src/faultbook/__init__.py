"""Faultbook."""

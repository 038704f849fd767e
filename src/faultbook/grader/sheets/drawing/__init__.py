"""Diagrams and plots, laid out automatically."""

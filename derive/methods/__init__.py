"""One file for each calculation of the course."""

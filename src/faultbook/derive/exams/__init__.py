"""New variants of an assignment, and the rules that make them sound."""

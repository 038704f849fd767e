"""Units, formulas, the graph of steps that they make, and its replay. It knows nothing of power systems."""

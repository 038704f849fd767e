"""Elements, voltage stages, sequence networks and the two ways to solve them."""

"""The people: reading their answers, marking them and printing for them."""

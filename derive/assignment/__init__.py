"""The assignment file, its variants table and the equipment catalogues."""

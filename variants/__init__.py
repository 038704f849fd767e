"""Bundled assignments and equipment catalogues."""

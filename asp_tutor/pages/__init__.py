"""Whole HTML pages, from templates. They need no script, font or network."""

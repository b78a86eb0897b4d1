"""Symbols for tanks in series."""

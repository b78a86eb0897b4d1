"""Symbols for the BOD design procedure."""

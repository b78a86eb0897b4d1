"""Symbols for nitrification and plant operation."""

"""Symbols for settling and cost."""

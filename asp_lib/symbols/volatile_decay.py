"""Symbols for the batch digester and the apparent decay rate."""

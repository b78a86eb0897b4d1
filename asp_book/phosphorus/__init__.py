"""Chapter 14: Phosphorus removal."""

"""Chapter 15: Running the plant."""

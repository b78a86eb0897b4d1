"""Units, quantities, equations and results: what every model is built from."""

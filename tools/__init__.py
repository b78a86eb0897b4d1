"""What authors run: refreshing, browsing, benchmarking and building the book."""

"""The advice that a chapter's kernel adds to a cell's output. It never changes what a cell does."""

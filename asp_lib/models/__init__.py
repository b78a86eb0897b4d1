"""One file a topic: equations and numbers, with no plotting, widgets or files."""

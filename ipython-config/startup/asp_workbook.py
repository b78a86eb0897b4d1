"""IPython runs this as a kernel starts, so that even a skipped first cell can be explained."""

__import__("asp_lib")  # which is quick, adds its hooks, and leaves no name in the notebook

"""Model families and timed comparisons."""

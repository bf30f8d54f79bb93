"""Model families, and timed comparisons with other solvers.

No other folder may call another solver. It may use every folder but `cli`.
"""

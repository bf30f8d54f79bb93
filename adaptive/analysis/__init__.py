"""What can be said of a model besides its optimum: ranges, conflicts (IIS) and statistics.

It may use the folders up to `lp`.
"""

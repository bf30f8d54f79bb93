"""The records that every layer shares: the model, options, results, supports and errors.

It also holds the limits of a solve, its progress reports, and the way to run work in another
process. It uses no other folder.
"""

"""The records that every layer shares: the model, options, results, supports and errors.

It also holds the limits of a solve and its progress reports. It uses no other folder.
"""

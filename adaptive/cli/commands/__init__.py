"""One module for each command, with its arguments; `flags` has those that several share.

A module imports numpy and the kernels only inside its command, which keeps `--help` quick.
"""

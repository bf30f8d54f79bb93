"""Solution and basis files: `.json`, `.sol` and `.bas`, in and out.

It may use `core`, `sparse` and `io.text`.
"""

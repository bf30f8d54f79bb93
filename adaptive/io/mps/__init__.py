"""The MPS format: a compiled scanner, the meaning of its records, and the writer.

It may use `core`, `sparse` and `io.text`.
"""

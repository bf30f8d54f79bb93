"""What all readers and writers share: sources, encodings, numbers, names and model builders.

It may use `core` and `sparse`.
"""

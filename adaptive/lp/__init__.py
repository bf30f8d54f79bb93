"""The LP driver: the engine first, then fractions where floats cannot decide."""

"""Cutting planes: the separators, the pool of cuts, and the rounds at the root."""

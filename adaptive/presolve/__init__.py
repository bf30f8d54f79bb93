"""Reductions of a model, each beside its undoing."""

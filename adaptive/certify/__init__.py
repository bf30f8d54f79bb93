"""Checks of answers on the original model."""

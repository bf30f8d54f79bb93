"""Rational solving: the true verdict on a model as written, from a floating-point support.

`driver` is for LPs, and `search` for small integer models. It may use the folders up to `certify`.
"""

"""Checks of plans, duals and rays on the model as the user gave it.

`evidence` checks in floats, for every solve; `audit` checks in rationals, for `adaptive check`.
A check must not share a fault with a solver, so this folder may use only `core` and `sparse`.
"""

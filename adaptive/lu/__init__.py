"""The LU factors of a support (a basis): factorization, FTRAN, BTRAN and the update.

`_factor.pxd` and `_solves.pxd` state the contract. It may use `core` and `sparse`.
"""

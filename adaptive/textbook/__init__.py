"""The papers' dense methods for small models, which record their steps for the tables.

They are PAM, the direct support and ellipsoid methods, and the walk on a front. It may use the
folders up to `multi`.
"""

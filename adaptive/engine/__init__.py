"""The compiled loops of the adaptive (dual) and the direct support (primal) method.

`form` scales a model, and `phases` runs the loops in order. Nothing here is checked on the user's
model: `lp` does that. docs/glossary.md has the notation. It may use the folders up to `presolve`.
"""

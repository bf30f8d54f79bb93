"""What rows and integrality cannot state: SOS, semi-continuous columns, indicators and lazy rows.

`search.solve_discrete` is the way in. It solves relaxations that are ordinary LPs or integer
models, and alone decides which of their plans are plans of the model.
"""

"""Primal heuristics: plans before the tree finds them. `scheduler.Heuristics` is the way in."""

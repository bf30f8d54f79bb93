"""The interior-point method, which finds a nearly optimal plan for the adaptive method to finish.

`choice` picks the linear system and foresees its cost, and `method` runs the iterations. It may
use `core`, `sparse` and `cholesky`.
"""

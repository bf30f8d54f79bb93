"""The interior-point method, which finds a nearly optimal plan for the adaptive method to finish.

`kkt_form` picks the linear system and foresees its cost, `method` has the iterations, and `driver`
takes both in turns. It may use `core`, `sparse`, `cholesky` and the scaling of `engine`.
"""

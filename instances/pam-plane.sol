# The starting plan of pam-plane.lp, inside the feasible region.
x1 11
x2 27

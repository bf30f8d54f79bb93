# The starting plan of zero-gain.lp.
x1 0
x2 0
x3 2

# The starting plan of direct-support.lp.
x1 1
x2 3
x3 0
x4 2

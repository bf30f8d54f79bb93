# The starting plan of long-step.lp.
x1 1/2
x2 1/2
x3 1/2
x4 3/2

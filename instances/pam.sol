# The starting plan of pam.lp. It is not a vertex.
x1 11
x2 27
x3 10
x4 1/4
x5 265/2

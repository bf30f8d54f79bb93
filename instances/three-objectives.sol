# The efficient plan at which the paper begins its walk, with the support x3, x4, x5.
x1 1
x2 2
x3 -1
x4 -2
x5 0
x6 6

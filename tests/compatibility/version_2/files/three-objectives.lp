\ The example of Delhoum, Radjef and Boudaoud (2018). It has six efficient vertices.
Maximize multi-objectives
 z1: x1 + 2 x2
 z2: x1 - 2 x3
 z3: - x1 + x3
Subject To
 r1: x1 + x2 + x4 = 1
 r2: x2 + x5 = 2
 r3: x1 - x2 + x3 + x6 = 4
Bounds
 -1 <= x1 <= 1
 -2 <= x2 <= 2
 -3 <= x3 <= 3
 -4 <= x4 <= 4
 -5 <= x5 <= 5
 -6 <= x6 <= 6
End

\ The example of Radjef and Bibi (2011), "An Effective Generalization of the Direct Support
\ Method". Its start is direct-support.sol with the support x1,x3. The optimum is 20/3.
Maximize
 F: 2 x1 - 3 x2 - x3 + x4
Subject To
 r1: x1 - x2 + 3 x3 + 2 x4 = 2
 r2: -7 x1 + x2 + 2 x3 + 3 x4 = 2
Bounds
 -2 <= x1 <= 2
 -4 <= x2 <= 4
End

\ The example of Belahcene, Marthon and Aidene (2018), "The Pivot Adaptive Method for Solving
\ Linear Programming Problems". Its start is pam.sol with the support x3,x4,x5. The optimum is 4000.
Maximize
 F: 65 x1 + 115 x2
Subject To
 r1: 2.5 x1 + 7.5 x2 + x3 = 240
 r2: 0.125 x1 + 0.125 x2 + x4 = 5
 r3: 17.5 x1 + 10 x2 + x5 = 595
Bounds
 x1 <= 34
 x2 <= 34
 x3 <= 240
 x4 <= 5
 x5 <= 595
End

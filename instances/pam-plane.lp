\ pam.lp in two variables, which --plot can draw. Its start is pam-plane.sol.
\ The slacks and their derived bounds are x3, x4 and x5 of pam.lp, so the tables are the same.
Maximize
 F: 65 x1 + 115 x2
Subject To
 r1: 2.5 x1 + 7.5 x2 <= 240
 r2: 0.125 x1 + 0.125 x2 <= 5
 r3: 17.5 x1 + 10 x2 <= 595
Bounds
 x1 <= 34
 x2 <= 34
End

\ PAM would never end here if a column with no gain always aimed at its lower bound.
\ The start is zero-gain.sol with the support x3. The optimum is 1.
Maximize
 F: 0 x1 + x2
Subject To
 r1: 2 x1 - 2 x2 + x3 = 2
Bounds
 x1 <= 1
 x2 <= 1
 x3 <= 2
End

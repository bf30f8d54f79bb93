\ PAM takes two iterations with the long step and three with the short one.
\ The start is long-step.sol with the support x4. The optimum is 8.
Maximize
 F: x1 + 2 x2 + 3 x3
Subject To
 r1: - x1 - x2 - x3 + x4 = 0
Bounds
 x1 <= 2
 x2 <= 2
 x3 <= 2
 x4 <= 3
End

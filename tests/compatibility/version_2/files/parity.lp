Minimize
 cost: x + y
Subject To
 low: 4 x + 6 y >= 7
 high: 4 x + 6 y <= 7.5
Generals
 x y
End

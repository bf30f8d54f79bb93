Maximize
 worth: 31 a + 47 b + 29 c + 53 d + 41 e + 0.5 f
Subject To
 mass: 13 a + 19 b + 11 c + 23 d + 17 e + f <= 61
 room: 7 a + 5 b + 9 c + 4 d + 8 e <= 29
Bounds
 f <= 2.5
Generals
 a b c d e
End

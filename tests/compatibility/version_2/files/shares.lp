Minimize
 miss: s + t
Subject To
 one: 83 a + 41 b + 67 c + 29 d + 95 e + 58 f + 12 g + 74 h + s = 229
 two: 17 a + 88 b + 35 c + 92 d + 46 e + 63 f + 79 g + 24 h + t = 222
Binaries
 a b c d e f g h
End

Minimize
 x + y
Subject To
 much: x + 3 y >= 10
 little: x + y <= 3
End

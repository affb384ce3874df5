\ a comment
Maximize
 value: 3 x + 2y - 1.5e-1 z[1,-2] + 1D+2 w + 4
Subject To
 first: x + y + x <= 10
 -5 <= x - z[1,-2] + 1 <= 5
 first: 2 * w >= -1e30
 empty: 0 >= -1
 -inf <= y <= 3
Bounds
 x free
 -infinity <= y <= 4
 z[1,-2] <= -1
 w = 2
Generals
 x
Binaries
 y
Semi-Continuous
 w
SOS
End

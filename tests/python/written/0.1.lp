Maximize
 obj_2: + 0 unused - 0 any + 0.1 below - 1e-07 above + 0.3333333333333333 fixed + 100000 boxed
   + 2 a_rather_long_name - 0.7
Subject To
 most: + 1 any + 2 below + 1 a_rather_long_name <= 4
 least: - 1.5 below + 3 above >= 0.3
 equal: + 1e-05 fixed + 7 boxed = -2
 open: + 1 any + 1 boxed <= 1e+30
 obj: + 0 unused >= -1
Bounds
 any free
 -inf <= below <= -1
 above >= 1
 fixed = 2.5
 -3 <= boxed <= 3
 0 <= a_rather_long_name <= 6
End

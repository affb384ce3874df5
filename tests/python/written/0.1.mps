NAME          PROBLEM
OBJSENSE
    MAX
ROWS
 N  obj_2
 L  most
 G  least
 E  equal
 L  open
 G  obj
COLUMNS
    unused    obj_2     0
    any       obj_2     -0
    any       most      1
    any       open      1
    below     obj_2     0.1
    below     most      2
    below     least     -1.5
    above     obj_2     -1e-07
    above     least     3
    fixed     obj_2     0.3333333333333333
    fixed     equal     1e-05
    boxed     obj_2     100000
    boxed     equal     7
    boxed     open      1
    a_rather_long_name  obj_2  2
    a_rather_long_name  most  1
RHS
    RHS1      obj_2     0.7
    RHS1      most      4
    RHS1      least     0.3
    RHS1      equal     -2
    RHS1      open      1e+30
    RHS1      obj       -1
BOUNDS
 FR BND1      any
 MI BND1      below
 UP BND1      below     -1
 LO BND1      above     1
 FX BND1      fixed     2.5
 LO BND1      boxed     -3
 UP BND1      boxed     3
 UP BND1      a_rather_long_name  6
ENDATA

*SENSE:Maximize
NAME          FIXED FORMAT
ROWS
 N  PROFIT
 L  ROW 1
 G  ROW 2
 E  ROW 3
 N  NOTE
COLUMNS
    X 1       PROFIT             1.5   ROW 1               2.
              ROW 2             -.25   $ a comment
    MARK 1    'MARKER'                 'INTORG'
    X 2       ROW 3           1.0D+2   NOTE                7.
    MARK 2    'MARKER'                 'INTEND'
RHS
              ROW 1              10.   PROFIT             -3.
RANGES
    RNG 1     ROW 3              -4.
BOUNDS
 UP BND 1     X 1                -2.
ENDATA

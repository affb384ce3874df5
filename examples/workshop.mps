* A furniture workshop plans one week.
* How many chairs, tables and shelves should it make for the most profit?
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  timber
 L  joinery
 L  varnish
 G  seating
COLUMNS
    chairs    profit              45   timber               5
    chairs    joinery              2   varnish              1
    chairs    seating              1
    tables    profit             160   timber              20
    tables    joinery              5   varnish              4
    tables    seating             -4
    shelves   profit              70   timber              10
    shelves   joinery              2   varnish              1
RHS
    limits    timber             600   joinery            180
    limits    varnish            120
BOUNDS
 UP demand    shelves             20
ENDATA

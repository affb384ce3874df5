NAME          PROBLEM
 XU chairs    timber
 XU tables    joinery
 XL shelves   seating
ENDATA

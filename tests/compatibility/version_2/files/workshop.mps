* A furniture workshop plans a week: how many chairs, tables, desks and shelves to make.
* The data are made up. The best profit is 4,520.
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
    chairs    profit              30   timber               2
    chairs    joinery              2   varnish              1
    chairs    seating              1
    tables    profit             110   timber               9
    tables    joinery              4   varnish              3
    tables    seating             -4
    desks     profit             120   timber               7
    desks     joinery              8   varnish              2
    shelves   profit              35   timber               4
    shelves   joinery              1   varnish              1
RHS
    limits    timber             338   joinery            250
    limits    varnish            120
BOUNDS
 UP demand    desks               10
 UP demand    shelves             30
ENDATA

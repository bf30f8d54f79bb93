NAME names
ROWS
 N cost
 G need
COLUMNS
 =sum cost 2 need 3
 größe,alt cost 3 need 7
 -x cost 5 need 1
RHS
 rhs need 10
BOUNDS
 UP b größe,alt 1
 LO b -x 0.25
ENDATA

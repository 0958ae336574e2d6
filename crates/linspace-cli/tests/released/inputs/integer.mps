NAME integer
ROWS
 N cost
 L cap
COLUMNS
 m1 'MARKER' 'INTORG'
 x cost -1 cap 2
 m2 'MARKER' 'INTEND'
RHS
 rhs cap 7
BOUNDS
 UP bnd x 10
ENDATA

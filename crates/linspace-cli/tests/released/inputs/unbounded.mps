NAME unbounded
ROWS
 N cost
 G high
COLUMNS
 x cost -1 high 1
RHS
 rhs high 1
ENDATA

NAME infeasible
ROWS
 N cost
 L low
COLUMNS
 x cost 1 low 1
RHS
 rhs low -1
ENDATA

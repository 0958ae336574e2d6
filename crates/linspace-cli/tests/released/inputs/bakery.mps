* How many batches of bread and of buns earn the most, with so much flour and oven time?
NAME bakery
OBJSENSE MAX
ROWS
 N profit
 L flour
 L oven
COLUMNS
 bread profit 30 flour 7
 bread oven 1.5
 buns profit 20 flour 3
 buns oven 2
RHS
 stock flour 50 oven 16
ENDATA

NAME          depot
ROWS
 N  cost
 L  cap
 L  tie
COLUMNS
    INT       'MARKER'                 'INTORG'
    pick      cost      2
    pick      tie       -3
    load      cost      -5
    load      cap       2
    load      tie       1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      cap       9
    RHS1      tie       1
BOUNDS
 LO BND       pick      0
 UP BND       pick      2
 LO BND       load      0
 UP BND       load      6
ENDATA

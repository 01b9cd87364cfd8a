NAME          pulp-maximize
ROWS
 N  cost
 L  f
COLUMNS
    INT       'MARKER'                 'INTORG'
    x         cost      1
    x         f         -1
    y         cost      1
    y         f         1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f         1
BOUNDS
 LO BND       x         0
 UP BND       x         3
 LO BND       y         0
 UP BND       y         5
ENDATA

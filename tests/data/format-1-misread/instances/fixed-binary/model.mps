NAME          fixed-binary
ROWS
 N  cost
 L  f
COLUMNS
    INT       'MARKER'                 'INTORG'
    x         f         -3
    y         cost      -1
    y         f         1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f         2
BOUNDS
 LO BND       x         0
 UP BND       x         1
 LO BND       y         0
 UP BND       y         5
ENDATA

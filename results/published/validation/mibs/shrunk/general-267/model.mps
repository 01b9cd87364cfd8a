NAME          case
ROWS
 N  cost
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -4
    x1        f0        2
    y0        cost      -1
    y0        f0        -1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        17
BOUNDS
 LO BND       x0        -4
 UP BND       x0        0
 LO BND       x1        0
 UP BND       x1        1
 LO BND       y0        0
 UP BND       y0        1
ENDATA

NAME          case
ROWS
 N  cost
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -1
    INT       'MARKER'                 'INTEND'
    y0        cost      1
    y0        f0        -10000000
RHS
    RHS1      f0        -1
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       y0        0
 UP BND       y0        1e-07
ENDATA

NAME          case
ROWS
 N  cost
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      -1
    x0        f0        1
    INT       'MARKER'                 'INTEND'
    y0        cost      3
    y0        f0        -1
RHS
    RHS1      f0        1
BOUNDS
 LO BND       x0        0
 UP BND       x0        2
 LO BND       y0        0
 UP BND       y0        1
ENDATA

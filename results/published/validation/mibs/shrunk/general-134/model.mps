NAME          case
ROWS
 N  cost
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -1
    y0        cost      -1
    y0        f0        -1
    INT       'MARKER'                 'INTEND'
RHS
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       y0        0
 UP BND       y0        1e+30
ENDATA

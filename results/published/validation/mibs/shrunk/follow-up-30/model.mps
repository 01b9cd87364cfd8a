NAME          case
ROWS
 N  cost
 L  u0
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        1
    y0        cost      1
    y0        u0        1
    y0        f0        1
    INT       'MARKER'                 'INTEND'
RHS
BOUNDS
 LO BND       x0        -1
 UP BND       x0        0
 LO BND       y0        0
 UP BND       y0        2
ENDATA

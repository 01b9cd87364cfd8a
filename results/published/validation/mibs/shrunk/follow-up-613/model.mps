NAME          case
ROWS
 N  cost
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -1
    y0        cost      -1
    y0        f0        2
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        1
BOUNDS
 LO BND       x0        0
 UP BND       x0        1.5
 LO BND       y0        1
 UP BND       y0        2
ENDATA

NAME          case
ROWS
 N  cost
 L  u0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        u0        -1
    y0        u0        -1
    y1        cost      1
    y1        u0        -1
    INT       'MARKER'                 'INTEND'
RHS
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       y0        0
 UP BND       y0        2
 LO BND       y1        0
 UP BND       y1        1
ENDATA

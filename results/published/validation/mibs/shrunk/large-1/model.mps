NAME          case
ROWS
 N  cost
 L  f0
 L  f1
 L  f2
 L  f3
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f2        -1
    x1        f1        -1
    y0        cost      -1
    y0        f2        11
    y0        f3        -1
    y1        cost      -1
    y1        f0        -1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f2        1
BOUNDS
 LO BND       x0        0
 UP BND       x0        1e+30
 LO BND       x1        0
 UP BND       x1        1e+30
 LO BND       y0        0
 UP BND       y0        2
 LO BND       y1        0
 UP BND       y1        1
ENDATA

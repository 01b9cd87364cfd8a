NAME          case
ROWS
 N  cost
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -1
    x0        f1        50000000
    x1        cost      1
    x1        f0        -1
    y0        f0        -3
    y0        f1        1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        -10
    RHS1      f1        50000000
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       x1        0
 UP BND       x1        1
 LO BND       y0        0
 UP BND       y0        3
ENDATA

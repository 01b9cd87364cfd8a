NAME          case
ROWS
 N  cost
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      1
    x0        f0        -10
    x1        cost      -1
    x1        f1        -1000000
    y0        cost      -1
    y0        f0        3
    y0        f1        1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        -40
BOUNDS
 LO BND       x0        0
 UP BND       x0        5
 LO BND       x1        0
 UP BND       x1        1
 LO BND       y0        0
 UP BND       y0        4
ENDATA

NAME          case
ROWS
 N  cost
 L  u0
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      4
    x0        f0        1
    x1        cost      1
    x1        f0        -1
    x1        f1        -50000
    y0        cost      -3
    y0        u0        20077
    y0        f1        14000
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      u0        50000
BOUNDS
 LO BND       x0        0
 UP BND       x0        2
 LO BND       x1        0
 UP BND       x1        1
 LO BND       y0        0
 UP BND       y0        3
ENDATA

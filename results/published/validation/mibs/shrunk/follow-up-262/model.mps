NAME          case
ROWS
 N  cost
 L  u0
 L  f0
 L  f1
 L  f2
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      -2
    x0        u0        -2
    x0        f0        1
    x0        f1        1
    x1        f1        -1
    y0        f1        -2
    y1        cost      8
    y1        u0        1
    y1        f0        -2
    y1        f2        1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        7
BOUNDS
 LO BND       x0        0
 UP BND       x0        4
 LO BND       x1        0
 UP BND       x1        1
 LO BND       y0        0
 UP BND       y0        1
 FR BND       y1
ENDATA

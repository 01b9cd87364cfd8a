NAME          case
ROWS
 N  cost
 L  u0
 L  u1
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      -5
    x0        u0        -2
    x0        u1        3
    x0        f0        5
    x1        u1        -1
    x1        f0        1
    x1        f1        -1
    x2        cost      5
    x2        u1        -1
    x2        f0        1
    INT       'MARKER'                 'INTEND'
    x3        cost      -5
    x3        u0        -1
    x3        u1        1
    INT       'MARKER'                 'INTORG'
    y0        u0        6
    y0        u1        -6
    y0        f1        1
    y1        cost      -8
    y1        u0        -4
    y1        u1        4
    y1        f0        -2
    y2        f1        -1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        4
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       x1        0
 UP BND       x1        1
 LO BND       x2        0
 UP BND       x2        1
 LO BND       x3        0
 UP BND       x3        4
 LO BND       y0        0
 UP BND       y0        1
 LO BND       y1        0
 UP BND       y1        1
 FX BND       y2        0
ENDATA

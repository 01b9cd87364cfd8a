NAME          case
ROWS
 N  cost
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -3
    x0        f1        3
    y0        f0        -1
    y1        f0        -2
    y1        f1        2
    y2        cost      1
    y2        f0        -3
    y2        f1        1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        -17
    RHS1      f1        16
BOUNDS
 LO BND       x0        0
 UP BND       x0        4
 LO BND       y0        -0.5
 UP BND       y0        1
 LO BND       y1        0
 UP BND       y1        2
 LO BND       y2        0
 UP BND       y2        1
ENDATA

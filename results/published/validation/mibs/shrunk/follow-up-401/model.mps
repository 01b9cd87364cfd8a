NAME          case
ROWS
 N  cost
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      1
    x0        f0        -100000
    INT       'MARKER'                 'INTEND'
    y0        f0        1
    y1        f0        100000000
    y2        f1        -1
RHS
    RHS1      f0        -99995
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       y0        0
 UP BND       y0        1
 LO BND       y1        0
 UP BND       y1        1
 LO BND       y2        0
 UP BND       y2        1
ENDATA

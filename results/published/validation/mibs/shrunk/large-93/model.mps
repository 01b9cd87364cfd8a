NAME          case
ROWS
 N  cost
 L  f0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        1
    y0        f0        2
    y1        cost      1
    y1        f0        2
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        4
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       y0        0
 UP BND       y0        1.9
 LO BND       y1        0
 UP BND       y1        1
ENDATA

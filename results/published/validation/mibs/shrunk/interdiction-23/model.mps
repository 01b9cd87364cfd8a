NAME          case
ROWS
 N  cost
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    y1        cost      -1
    y1        f0        -2
    y1        f1        1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        -1
    RHS1      f1        2.5
BOUNDS
 LO BND       y1        0
 UP BND       y1        2
ENDATA

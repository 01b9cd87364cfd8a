NAME          moore
ROWS
 N  cost
 L  r0
 L  r1
 L  r2
 L  r3
COLUMNS
    INT       'MARKER'                 'INTORG'
    x         cost      -1
    x         r0        -25
    x         r1        1
    x         r2        2
    x         r3        -2
    y         cost      -10
    y         r0        20
    y         r1        2
    y         r2        -1
    y         r3        -10
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      r0        30
    RHS1      r1        10
    RHS1      r2        15
    RHS1      r3        -15
BOUNDS
 LO BND       x         0
 UP BND       x         10
 LO BND       y         0
 UP BND       y         10
ENDATA

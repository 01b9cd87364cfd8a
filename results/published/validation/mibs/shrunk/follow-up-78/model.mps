NAME          case
ROWS
 N  cost
 L  f0
 L  f1
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        f0        -52000
    x0        f1        52477
    y0        cost      -3
    y0        f0        -54852
    y0        f1        54000
    y1        cost      -3
    y1        f0        -70000
    y1        f1        74403
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      f0        -120000
    RHS1      f1        126880
BOUNDS
 LO BND       x0        0
 UP BND       x0        2
 LO BND       y0        0
 UP BND       y0        1
 LO BND       y1        0
 UP BND       y1        1
ENDATA

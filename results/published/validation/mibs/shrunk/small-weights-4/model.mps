NAME          mmclbp
ROWS
 N  cost
 L  target
 L  min0_0
 L  sum0
 L  budget
 L  link0
COLUMNS
    INT       'MARKER'                 'INTORG'
    x0        cost      1
    x0        link0     1
    y0        sum0      -1
    y0        budget    1
    y0        link0     1
    INT       'MARKER'                 'INTEND'
    r0        target    1e-05
    r0        min0_0    1
    r0        sum0      1
RHS
    RHS1      target    5e-06
    RHS1      min0_0    1
    RHS1      budget    1
    RHS1      link0     1
BOUNDS
 LO BND       x0        0
 UP BND       x0        1
 LO BND       y0        0
 UP BND       y0        1
 LO BND       r0        0
 UP BND       r0        1
ENDATA

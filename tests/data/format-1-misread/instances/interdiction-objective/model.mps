NAME          interdiction-objective
ROWS
 N  cost
 L  interdict_budget
 L  cap
 L  interdict_link_a
 L  interdict_link_b
 L  interdict_link_c
COLUMNS
    INT       'MARKER'                 'INTORG'
    interdict_a  interdict_budget  1
    interdict_a  interdict_link_a  1
    interdict_b  interdict_budget  1
    interdict_b  interdict_link_b  1
    interdict_c  interdict_budget  1
    interdict_c  interdict_link_c  1
    a         cost      8
    a         cap       1
    a         interdict_link_a  1
    b         cost      6
    b         cap       1
    b         interdict_link_b  1
    c         cost      3
    c         cap       1
    c         interdict_link_c  1
    INT       'MARKER'                 'INTEND'
RHS
    RHS1      interdict_budget  1
    RHS1      cap       1
    RHS1      interdict_link_a  1
    RHS1      interdict_link_b  1
    RHS1      interdict_link_c  1
BOUNDS
 LO BND       interdict_a  0
 UP BND       interdict_a  1
 LO BND       interdict_b  0
 UP BND       interdict_b  1
 LO BND       interdict_c  0
 UP BND       interdict_c  1
 LO BND       a         0
 UP BND       a         1
 LO BND       b         0
 UP BND       b         1
 LO BND       c         0
 UP BND       c         1
ENDATA

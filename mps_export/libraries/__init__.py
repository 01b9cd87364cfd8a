"""Models of gurobipy, Pyomo, PuLP and PySCIPOpt, read as bilevel programs."""

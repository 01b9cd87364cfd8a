"""Single-level mixed-integer programs.

`milp.py` is the data type of the general-purpose solvers, and `scip_model.py` loads it into SCIP.
The rest puts Gurobi and SCIP behind one small interface: one thread, a gap of zero, no output.
"""

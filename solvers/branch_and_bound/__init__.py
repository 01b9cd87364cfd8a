"""Branch-and-bound over the high-point relaxation: what `icut` and `kkt` share.

A method supplies the `Rules` of `tree.py`, and `run.py` does the rest. `standard_form.py`
normalises the program, `subproblem.py` solves single-level programs, `incumbent.py` holds the
best solution and the bound, and `tolerances.py` names every tolerance.
"""

bench.solvers.icut.solver:solve_hc with Settings(time_limit=10.0, memory_limit=8589934592, backend='auto', threads=1, certify=False)

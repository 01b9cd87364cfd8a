# Objective value = 1e-07
x0 1.0
y0 1e-07

# Objective value = 1e-06
x0 1.0
y0 1e-06
y1 1.0

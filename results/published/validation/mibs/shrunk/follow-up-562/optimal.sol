# Objective value = 1.0
x0 0.0
x1 1.0
y0 3.0

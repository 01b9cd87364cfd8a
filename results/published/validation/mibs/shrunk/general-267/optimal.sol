# Objective value = -1.0
x0 -4.0
x1 1.0
y0 1.0

# Objective value = -6.0
x0 3.0
x1 1.0
y0 1.0
y1 0.0

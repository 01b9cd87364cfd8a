# Objective value = -2.0
x0 21.0
x1 0.0
y0 2.0
y1 0.0

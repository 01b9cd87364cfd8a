# Objective value = -13.0
x0 1.0
x1 1.0
x2 0.0
x3 0.0
y0 1.0
y1 1.0
y2 0.0

# Objective value = -3.0
x0 1.0
y0 0.0
y1 1.0

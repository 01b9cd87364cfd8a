# Objective value = 1.0
x0 4.0
y0 0.0
y1 1.0
y2 1.0

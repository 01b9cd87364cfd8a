# Objective value = 0.0
x0 1.0
y0 1.0
y1 0.0

# Objective value = -1.0
x0 1.0
y0 1.0

# Objective value = 0.0
x0 0.0
y0 0.0

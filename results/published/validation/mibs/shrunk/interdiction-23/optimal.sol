# Objective value = 2.0
interdict_y1 0.0
y1 2.0

"""A user's solver that is a Python function."""

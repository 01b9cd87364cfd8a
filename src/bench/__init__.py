"""A comparison harness for bilevel solvers."""

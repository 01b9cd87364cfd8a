"""The `bench` command: grids, running, judging, storing and reporting."""

"""The ways in which a search ends without an optimum, apart from the time limit."""


class Unbounded(Exception):
    """The program has feasible points of any cost, and a ray was checked that shows it."""


class Undecided(Exception):
    """The method can prove neither an optimum nor infeasibility. The message says why."""

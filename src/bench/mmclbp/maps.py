"""Where the sites and the customers are."""

from dataclasses import dataclass

from bench.mmclbp.coverage import Floats


@dataclass(frozen=True, eq=False)
class Map:
    """One row a place: x and y, or longitude and latitude in degrees where `geographic`."""

    sites: Floats
    customers: Floats
    geographic: bool = False

"""What a run is allowed, and how it is configured."""

import math
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """`backend` is auto, gurobi or scip. `certify` asks for the violators behind a bound."""

    time_limit: float = math.inf
    memory_limit: int | None = None
    backend: str = "auto"
    threads: int = 1
    certify: bool = False


class Deadline:
    """A time limit that starts to run when it is made."""

    def __init__(self, seconds: float) -> None:
        self._end = time.perf_counter() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.perf_counter())

    @property
    def passed(self) -> bool:
        return self.remaining == 0

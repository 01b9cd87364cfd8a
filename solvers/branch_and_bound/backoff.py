"""Calling a heuristic or a separator less often while it keeps failing."""


class Backoff:
    """Skips one more turn after each failure, up to `longest`, and none after a success."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._pause = self._left = 0

    def due(self) -> bool:
        self._left -= 1
        return self._left < 0

    def record(self, success: bool) -> None:
        self._pause = self._left = 0 if success else min(self._pause + 1, self._longest)

"""Time limits."""

import math
import time


class OutOfTimeError(Exception):
    """The deadline has passed. The best allocation so far stands."""


def deadline_after(seconds: float | None) -> float:
    return time.monotonic() + (seconds or math.inf)


def seconds_left(deadline: float) -> float:
    """The time that remains; raises OutOfTimeError if none does."""
    left = deadline - time.monotonic()
    if left <= 0:
        raise OutOfTimeError
    return left

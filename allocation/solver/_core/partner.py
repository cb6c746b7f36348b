"""Lets another search work beside `exact`."""

from typing import Protocol

from allocation.solver._core.incumbent import Incumbent


class Partner(Protocol):
    def meet(self, incumbent: Incumbent, level: int, work_done: float) -> None:
        """Hand the incumbent better matchings and floors for a level that is still unproved.

        The incumbent is that of the round's largest part. Meetings fall at points that depend on
        counted work alone, so a search repeats if its partner does.
        """

"""Lowers the bound on the size, one student at a time. Two searches take turns at it.

Their turns go by the clock, so this is only for the second process, which need not repeat.
"""

import time
from collections.abc import Callable, Generator, Iterator

from allocation.solver._centres.applicants import Applicants
from allocation.solver._centres.refuting import search_by_learning
from allocation.solver._centres.relaxing import RelaxedSearch
from allocation.solver._centres.seating import Seating
from allocation.solver._flow.level import Level

Search = Callable[[Seating, int], Generator[None, None, Seating | None]]

_SECONDS_OF_A_TURN = 1.0
# Most rounds suit one search far better, so the one that last lowered the bound gets more time.
_SHARE_OF_THE_LEADER = 0.8


def lower_the_bound(level: Level) -> None:
    """Until it is met. The level's only objective is the most placed."""
    applicants = Applicants(level.pairs)
    searches = [search_by_learning, RelaxedSearch(level, applicants).search]
    attempts = [attempt_each_size(level, applicants, search) for search in searches]
    leader, owed_to_leader = 0, _SECONDS_OF_A_TURN
    while not level.is_proved:
        turn, floor = leader if owed_to_leader > 0 else 1 - leader, level.incumbent.floor(0)
        start = time.monotonic()
        for _ in attempts[turn]:
            if time.monotonic() > start + _SECONDS_OF_A_TURN:
                break
        owed_to_leader += (time.monotonic() - start) * (_SHARE_OF_THE_LEADER - (turn == leader))
        if level.incumbent.floor(0) > floor and turn != leader:
            leader, owed_to_leader = turn, _SECONDS_OF_A_TURN


def attempt_each_size(level: Level, applicants: Applicants, search: Search) -> Iterator[None]:
    """From the bound down. A size is given up if the bound passes it during a pause."""
    while not level.is_proved:
        count = -int(level.incumbent.floor(0))
        steps = search(Seating(applicants, level.matching), count)
        try:
            while count == -level.incumbent.floor(0):
                yield next(steps)
        except StopIteration as end:
            if end.value:
                level.take(applicants.matching_of(end.value.members))
            else:
                level.incumbent.prove((), 1 - count)

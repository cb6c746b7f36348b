"""From nothing to a result under departments' rules: `improved`, and `exact`, which goes on."""

import math
from collections.abc import Callable, Sequence

from allocation.solver._core.clock import OutOfTimeError, Work, deadline_after, seconds_left
from allocation.solver._instance import Allocation, Instance
from allocation.solver._options import Goal, Method, Options
from allocation.solver._result import Phase, Progress, Result
from allocation.solver._rules.best import Best
from allocation.solver._rules.levels import Kind, Level, levels_for
from allocation.solver._rules.part import Part
from allocation.solver._rules.proof import Proof
from allocation.solver._rules.round import Round, parts_of

# What `improved` may spend on walking: seconds for a cohort, and capped for a very large round.
_WORK_FOR_EACH_APPLICANT, _MOST_WORK = 16_000, 45_000_000
# A short, cool walk comes first. It often meets the bounds, and gives a time limit a fair result.
_FIRST_SHARE, _FIRST_HEAT = 0.05, 0.3
# Enough to notice what one more place sets off nearby.
_WORK_TO_GLANCE = 300
# Up to this size the whole program is usually solved sooner than the walk would end.
_MOST_PAIRS_TO_PROVE = 60
# `improved` gives HiGHS so many nodes at a time, and so many tries at one part.
_MOST_NODES, _MOST_ATTEMPTS = 200, 40
# `exact` hands over to HiGHS when so many walks, each twice as long as the last, gain nothing.
_IDLE_WALKS = 2
# A part that resists proof must leave some time for those after it.
_SHARE_FOR_ONE_PART = 0.5


def search(
    instance: Instance,
    options: Options,
    deadline: float,
    on_progress: Callable[[Progress], None] | None,
    *,
    earlier: Allocation | None = None,
    levels: Callable[[Round], Sequence[Level]] | None = None,
) -> Result:
    """With `earlier` it is a repair. `levels` stands in for the goal."""
    best = Best(instance, on_progress, is_repair=earlier is not None)
    for round_ in parts_of(instance, options.seed):
        goal = levels(round_) if levels else levels_for(round_, options.goal, earlier)
        start = round_.held_in(earlier or {})
        best.parts.append(Part(round_, goal, start, options.seed, best.announce))
    best.report(at_once=True)
    applicants = sum(len(part.held) for part in best.parts)
    for_each = min(_WORK_FOR_EACH_APPLICANT, _MOST_WORK / max(1, applicants))
    searches = [_Search(best, part, for_each * len(part.held), deadline) for part in best.parts]
    try:
        best.enter(Phase.IMPROVING)
        for step in (_Search.begin, _Search.improve):
            for each in searches:
                step(each)
        left = [each for each in searches if not each.part.is_optimal]
        for each in left if options.method is Method.EXACT else ():
            share = 1 if each is left[-1] else _SHARE_FOR_ONE_PART
            each.finish(deadline_after(share * seconds_left(deadline)))
    except OutOfTimeError:
        best.timed_out = True
    best.report(at_once=True)
    return best.result()


def placed_after_a_short_walk(instance: Instance, start: Allocation, seed: int) -> int:
    placed = len(instance.pins)
    for round_ in parts_of(instance, seed):
        part = Part(
            round_, levels_for(round_, Goal.SIZE), round_.held_in(start), seed, lambda: None
        )
        part.walk(Work(math.inf), _WORK_TO_GLANCE * len(part.held), _FIRST_HEAT)
        placed -= part.value(Kind.SIZE)
    return placed


class _Search:
    def __init__(self, best: Best, part: Part, allowance: float, deadline: float) -> None:
        self._best, self.part, self._allowance = best, part, allowance
        self._work = Work(deadline)
        self._proof = Proof(part, self._work)
        self._is_small = len(part.round) <= _MOST_PAIRS_TO_PROVE

    def begin(self) -> None:
        self.part.walk(self._work, _FIRST_SHARE * self._allowance, _FIRST_HEAT)
        self._proof.bound_size()

    def improve(self) -> None:
        part = self.part
        if self._is_small:
            self._attempt(len(part.levels), may_grow=True)
        else:
            self._attempt(part.number_of(Kind.UNSTABLE), may_grow=False)
        part.walk(self._work, self._allowance)

    def _attempt(self, levels: int, *, may_grow: bool) -> None:
        for _ in range(_MOST_ATTEMPTS):
            if self.part.first_unproved >= levels:
                return
            if not self._proof.attempt(may_grow=may_grow, most_nodes=_MOST_NODES):
                return

    def finish(self, deadline: float) -> None:
        part, self._work.deadline = self.part, deadline
        try:
            idle_walks = 0
            while idle_walks < _IDLE_WALKS and not self._is_small:
                before = part.values
                part.walk(self._work, self._allowance * 2**idle_walks)
                idle_walks = idle_walks + 1 if part.values == before else 0
            self._best.enter(Phase.MODELLING)
            while not part.is_optimal:
                is_past_size = part.first_unproved > part.number_of(Kind.SIZE)
                self._best.enter(Phase.SEARCHING_CHOICES if is_past_size else Phase.SEARCHING_SIZE)
                if not self._proof.attempt():
                    return
        except OutOfTimeError:
            self._best.timed_out = True

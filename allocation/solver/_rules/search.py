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
_FIRST_SHARE, _FIRST_HEAT = 0.05, 0.1
# Enough to notice what one more place sets off nearby.
_WORK_TO_GLANCE = 300
# Up to this size the whole program is usually solved sooner than the walk would end.
_MOST_PAIRS_TO_PROVE_FIRST = 80
# Up to these it gets a share of the work. Teams weaken its relaxation, and rankings enlarge it.
_MOST_PAIRS_WITH_TEAMS, _MOST_PAIRS_WITHOUT, _MOST_PAIRS_UNRANKED = 300, 2500, 15_000
_SHARE_FOR_PROVING, _LEAST_WORK_FOR_PROVING = 0.6, 1_000_000
# Where so few pairs outrank anyone, the best feasible allocation is nearly stable as it is.
_MOST_RANKED_TO_IGNORE = 0.2
# Shortfalls come before all else, so they may take several times the allowance.
_SHARE_FOR_SHORTFALLS = 3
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
        round_ = part.round
        most_pairs = _MOST_PAIRS_WITH_TEAMS if any(round_.team) else _MOST_PAIRS_WITHOUT
        self._suits_program = len(round_) <= most_pairs
        self._for_proving = max(_LEAST_WORK_FOR_PROVING, _SHARE_FOR_PROVING * allowance)

    def begin(self) -> None:
        part = self.part
        part.walk(self._work, _FIRST_SHARE * self._allowance, _FIRST_HEAT)
        self._proof.bound_size()
        self._proof.pursue(part.number_of(Kind.UNSTABLE), _SHARE_FOR_SHORTFALLS * self._for_proving)

    def improve(self) -> None:
        part, proof, levels = self.part, self._proof, len(self.part.levels)
        round_ = part.round
        ranked = sum(
            round_.rank[each] < round_.rank[pairs[-1]]
            for pairs in round_.desk_pairs
            for each in pairs
        )
        if ranked <= _MOST_RANKED_TO_IGNORE * len(round_) and len(round_) <= _MOST_PAIRS_UNRANKED:
            proof.pursue(levels, self._for_proving, may_grow=False)
        if len(round_) <= _MOST_PAIRS_TO_PROVE_FIRST:
            proof.pursue(levels, self._for_proving)
            part.walk(self._work, self._allowance)
        elif self._suits_program:
            part.walk(self._work, (1 - _SHARE_FOR_PROVING) * self._allowance)
            proof.pursue(levels, self._for_proving)
        else:
            part.walk(self._work, self._allowance)

    def finish(self, deadline: float) -> None:
        part, self._work.deadline = self.part, deadline
        try:
            idle_walks, amount = 0, self._allowance
            while idle_walks < _IDLE_WALKS and not self._suits_program:
                before, amount = part.values, 2 * amount
                part.walk(self._work, amount)
                idle_walks = idle_walks + 1 if part.values == before else 0
            for phase, levels in (
                (Phase.SEARCHING_SIZE, part.number_of(Kind.SIZE) + 1),
                (Phase.SEARCHING_CHOICES, len(part.levels)),
            ):
                if part.first_unproved < levels:
                    self._best.enter(phase)
                    self._proof.pursue(levels)
        except OutOfTimeError:
            self._best.timed_out = True

"""The paper's model, from a first matching: `improved`, and `exact`, which goes on from there."""

import math
from collections.abc import Callable
from functools import cached_property

from allocation.solver._approx.approximation import find_matching
from allocation.solver._approx.honest import honest_matching
from allocation.solver._core.clock import OutOfTimeError, Work, deadline_after, seconds_left
from allocation.solver._core.incumbent import Incumbent
from allocation.solver._core.objectives import FEWEST_PLACED, MOST_PLACED, objectives_for
from allocation.solver._core.pairs import number_by_lottery
from allocation.solver._core.partner import Partner
from allocation.solver._flow.flows import bound, polish
from allocation.solver._flow.level import Level
from allocation.solver._flow.reduction import reduced
from allocation.solver._instance import Instance
from allocation.solver._mip.level_program import LevelProgram
from allocation.solver._mip.model import StabilityModel
from allocation.solver._options import Method, Options
from allocation.solver._result import Phase, Progress, Result

# A short walk often meets the bound, and then no model need be built.
_FIRST_STEPS = 12
# What `improved` may spend on the first level, and again on all the others together: a few
# seconds, more for a larger round, and capped so that the default stays quick.
_WORK, _WORK_FOR_EACH_PAIR, _MOST_WORK = 4_000_000, 200, 8_000_000
# Beyond this size, building and relaxing the model would use up that allowance.
_MOST_PAIRS_TO_MODEL = 35_000
# A level that resists proof must leave some time for those after it.
_SHARE_FOR_ONE_LEVEL = 0.75
# A relaxation that is cut short gives nothing, so the walk keeps the rest of the time.
_SHARE_FOR_RELAXING = 0.7
# Walking first costs little beside the relaxation, and may meet the bound on size without it.
_WALK_FOR_EACH_OF_RELAXING = 0.25
# Beyond this size, branching on the whole program seldom ends, and neighbourhoods do better.
_MOST_PAIRS_TO_BRANCH_ON = 5000
# How many turns may gain nothing, each twice as long as the last, before HiGHS takes over.
_IDLE_TURNS, _IDLE_TURNS_WHEN_LARGE = 4, 7
# A turn of `improved` takes a part of what is left, so that later turns can build on its gains.
_PARTS_OF_WHAT_IS_LEFT = 3
# Within a turn, branching gets the most, since only it can prove; neighbourhoods get the rest
# of the program's share. The walk's steps are cheap, and only follow up what those two found.
_TURN_FOR_BRANCHING, _TURN_FOR_PROGRAM, _TURN_FOR_WALKING = 0.6, 0.97, 0.03


def search_afresh(
    instance: Instance,
    options: Options,
    deadline: float,
    on_progress: Callable[[Progress], None] | None = None,
    *,
    partner: Partner | None = None,
) -> Result:
    pairs = number_by_lottery(instance, options.seed)
    objectives = objectives_for(options.goal, pairs)
    first = honest_matching(pairs) if options.method is Method.HONEST else find_matching(pairs)
    incumbent = Incumbent(instance, pairs, objectives, first, on_progress)
    return search(incumbent, options, deadline, partner=partner)


def search(
    incumbent: Incumbent, options: Options, deadline: float, *, partner: Partner | None = None
) -> Result:
    if options.method in (Method.IMPROVED, Method.EXACT) and not incumbent.is_optimal:
        try:
            _Search(incumbent, options, deadline, partner).run()
        except OutOfTimeError:
            incumbent.timed_out = True
    incumbent.report(at_once=True)
    return incumbent.result()


class _Search:
    def __init__(
        self, incumbent: Incumbent, options: Options, deadline: float, partner: Partner | None
    ) -> None:
        self._incumbent, self._seed, self._deadline = incumbent, options.seed, deadline
        self._is_exact = options.method is Method.EXACT
        self._work, self._partner = Work(deadline), partner

    def run(self) -> None:
        incumbent, work = self._incumbent, self._work
        incumbent.enter(Phase.IMPROVING)
        incumbent.narrow(reduced(incumbent.pairs, self._deadline))
        approximation = incumbent.matching
        bound(incumbent, self._deadline)
        polish(incumbent, self._deadline)
        allowance = min(_WORK + _WORK_FOR_EACH_PAIR * len(incumbent.pairs), _MOST_WORK)
        levels, end = len(incumbent.objectives), allowance
        for number in range(levels):
            if not incumbent.is_proved(number):
                share = _SHARE_FOR_ONE_LEVEL if number + 1 < levels else 1
                work.deadline = deadline_after(share * seconds_left(self._deadline))
                start = incumbent.matching if number else approximation
                level = Level(incumbent, number, start, work, self._seed)
                try:
                    if self._is_exact:
                        self._prove(level, allowance)
                    else:
                        self._improve(
                            level, work.done + (end - work.done) * (share if number else 1)
                        )
                except OutOfTimeError:
                    incumbent.timed_out = True
                polish(incumbent, self._deadline)
            if not number:
                end = work.done + allowance

    def _improve(self, level: Level, end: float) -> None:
        work = self._work
        self._announce(level)
        level.walk(min(end, work.done + _FIRST_STEPS * level.step_work))
        program = None
        while work.done < end and not level.is_proved and len(level.pairs) <= _MOST_PAIRS_TO_MODEL:
            if not program or not program.is_current:
                program = self._program(level)
                if work.done + program.relaxing_work <= end:
                    program.relax(end)
            if not program.is_relaxed:
                break
            turn = (end - work.done) / _PARTS_OF_WHAT_IS_LEFT + level.step_work
            self._take_turns(level, program, turn)
        level.walk(end)

    def _prove(self, level: Level, allowance: int) -> None:
        work = self._work
        self._announce(level)
        level.walk(work.done + _FIRST_STEPS * level.step_work)
        is_large = len(level.pairs) > _MOST_PAIRS_TO_BRANCH_ON
        most_idle_turns = _IDLE_TURNS_WHEN_LARGE if is_large else _IDLE_TURNS
        program, idle_turns = None, 0
        while not level.is_proved:
            before = level.values
            if self._partner:
                self._partner.meet(self._incumbent, level.number, work.done)
                level.catch_up()
                if level.is_proved:
                    return
            if not program or not program.is_current:
                program = self._program(level)
                self._relax_patiently(level, program, allowance)
            elif program.is_relaxed and idle_turns < most_idle_turns:
                self._take_turns(level, program, allowance << idle_turns, 1 << idle_turns)
                idle_turns = idle_turns + 1 if level.values == before else 0
            else:
                program.finish()
                if program.is_current:
                    return

    def _relax_patiently(self, level: Level, program: LevelProgram, allowance: int) -> None:
        work, deadline = self._work, self._work.deadline
        if program.relaxing_work > allowance:
            level.walk(work.done + allowance)
        elif not level.number:
            level.walk(work.done + program.relaxing_work * _WALK_FOR_EACH_OF_RELAXING)
        if level.is_proved or not program.is_current:
            return
        work.deadline = deadline_after(_SHARE_FOR_RELAXING * seconds_left(deadline))
        try:
            program.relax(math.inf)
        except OutOfTimeError:
            self._incumbent.timed_out, work.deadline = True, deadline
            level.walk(math.inf)
        work.deadline = deadline

    def _take_turns(
        self, level: Level, program: LevelProgram, amount: float, patience: int = 1
    ) -> None:
        work = self._work
        share = _TURN_FOR_BRANCHING if len(level.pairs) <= _MOST_PAIRS_TO_BRANCH_ON else 0.0
        program.branch(work.done + share * amount)
        program.search_neighbourhoods(work.done + (_TURN_FOR_PROGRAM - share) * amount, patience)
        level.walk(work.done + _TURN_FOR_WALKING * amount)

    def _program(self, level: Level) -> LevelProgram:
        program = LevelProgram(level, self._model)
        self._announce(level)
        return program

    @cached_property
    def _model(self) -> StabilityModel:
        incumbent = self._incumbent
        incumbent.enter(Phase.MODELLING)
        with_steps = any(objective.step_costs for objective in incumbent.objectives)
        return StabilityModel(incumbent.pairs, with_steps, self._deadline)

    def _announce(self, level: Level) -> None:
        is_size = level.objectives[-1] in (MOST_PLACED, FEWEST_PLACED)
        self._incumbent.enter(Phase.SEARCHING_SIZE if is_size else Phase.SEARCHING_CHOICES)

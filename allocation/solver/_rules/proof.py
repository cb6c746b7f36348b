"""Asks HiGHS for an allocation better than a part's best, until there is none."""

from functools import cached_property

from allocation.solver._core.clock import Work
from allocation.solver._mip.highs import minimise
from allocation.solver._mip.program import Vector
from allocation.solver._rules.blocking import review
from allocation.solver._rules.fairness import PassingOver, Stability
from allocation.solver._rules.levels import Kind, Values, values_of
from allocation.solver._rules.model import Model
from allocation.solver._rules.part import Part
from allocation.solver._rules.round import Held
from allocation.solver._rules.settling import Settler
from allocation.solver._rules.sizes import relaxed_floor, size_program
from allocation.solver._rules.state import State


class Proof:
    """The program starts with feasibility alone, and gains constraints as solutions break them.

    At every stage it admits all the better allocations, so its bounds hold.
    """

    def __init__(self, part: Part, work: Work) -> None:
        self._part, self._work = part, work
        self._stability: Stability | None = None
        self._passing_over: PassingOver | None = None
        self._assumes_stability = False

    @cached_property
    def _model(self) -> Model:
        return Model(self._part.round)

    def bound(self, number: int) -> None:
        """From the linear relaxation."""
        part = self._part
        earlier = part.values[:number]
        program = self._model.program(part.levels[: number + 1], earlier, self._work.deadline)
        if (floor := relaxed_floor(program, self._work)) is not None:
            part.prove(earlier, floor)

    def bound_size(self) -> None:
        part = self._part
        if abs(part.value(Kind.SIZE)) < part.most_placed:
            floor = relaxed_floor(size_program(self._model, self._work.deadline), self._work)
            if floor is not None:
                part.most_placed = min(part.most_placed, -floor)

    def attempt(self, *, may_grow: bool = True, most_nodes: int | None = None) -> bool:
        """Solve once for the first level that is not proved. Say whether that led anywhere."""
        part, number = self._part, self._part.first_unproved
        before, kind = part.values, part.levels[number].kind
        target = (*before[:number], before[number] - 1)
        unstable = part.number_of(Kind.UNSTABLE)
        needs_stability = number >= unstable and not target[unstable]
        if self._assumes_stability and not needs_stability:
            del self._model
            self._stability, self._passing_over, self._assumes_stability = None, None, False
        if kind in (Kind.UNSTABLE, Kind.PASSED_OVER):
            if not may_grow:
                return False
            self._grow(needs_stability, counts_passing=kind is Kind.PASSED_OVER)
        program = self._model.program(part.levels[: number + 1], target, self._work.deadline)
        found: list[Held] = []

        def on_solution(solution: Vector) -> None:
            found.append(self._model.held_in(solution))
            part.offer_settled(found[-1])

        def on_floor(floor: int) -> None:
            part.prove(before[:number], min(floor, before[number]))

        minimise(program, None, on_solution, on_floor, self._work.deadline, most_nodes)
        learnt = [self._learn(held, target, needs_stability, may_grow) for held in found]
        return any(learnt) or part.values != before or part.first_unproved > number

    def _learn(self, held: Held, target: Values, needs_stability: bool, may_grow: bool) -> bool:
        """Add constraints that the solution breaks, and say whether there were any."""
        part = self._part
        state = State(part.round, held)
        if not state.is_feasible():  # only by HiGHS's tolerances
            return False
        settler = Settler(state)
        settler.settle(most_moves=0)
        part.offer(settler)
        is_blocked = needs_stability and bool(settler.blocked)
        counts_passing = len(target) > part.number_of(Kind.PASSED_OVER)
        if not may_grow or not (
            is_blocked or values_of(part.levels, settler)[: len(target)] > target
        ):
            return False
        has_grown = self._grow(needs_stability, counts_passing=counts_passing)
        for desk in sorted(settler.blocked):
            for block in review(state, desk, to_the_end=True)[0]:
                has_grown |= self._stability is not None and self._stability.forbid(block, held)
        return has_grown

    def _grow(self, needs_stability: bool, *, counts_passing: bool) -> bool:
        before, deadline = (self._stability, self._passing_over), self._work.deadline
        self._assumes_stability |= needs_stability
        if needs_stability and not self._stability:
            self._stability = Stability(self._model, deadline)
        if counts_passing and not self._passing_over:
            self._passing_over = PassingOver(
                self._model, is_stable=needs_stability, deadline=deadline
            )
        return before != (self._stability, self._passing_over)

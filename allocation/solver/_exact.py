"""The exact method: the size first, then the choices."""

import time

from allocation.solver._highs import minimise
from allocation.solver._incumbent import Incumbent
from allocation.solver._model import OutOfTimeError, StabilityModel
from allocation.solver._options import Goal
from allocation.solver._pairs import Pairs
from allocation.solver._result import Stage

# Under the goal `choices`, a size that resists proof must leave some time for the choices.
_SHARE_FOR_SIZE = 0.75


def search(pairs: Pairs, incumbent: Incumbent, goal: Goal, deadline: float) -> None:
    """Improve `incumbent` until it is proved optimal or the deadline passes."""
    incumbent.enter(Stage.MODELLING)
    try:
        model = StabilityModel(pairs, deadline)
    except OutOfTimeError:
        incumbent.timed_out = True
        return

    if not incumbent.size_is_optimal:
        now = time.monotonic()
        share = _SHARE_FOR_SIZE if goal is Goal.CHOICES else 1
        _search_size(model, incumbent, goal, now + share * (deadline - now))
    if goal is Goal.CHOICES and not incumbent.is_optimal:
        incumbent.enter(Stage.SEARCHING_CHOICES)
        model.problem.addConstraint(model.size() >= incumbent.placed)
        minimise(
            model, model.choice_sum(), incumbent, incumbent.prove_choice_sum_at_least, deadline
        )


def _search_size(model: StabilityModel, incumbent: Incumbent, goal: Goal, deadline: float) -> None:
    incumbent.enter(Stage.SEARCHING_SIZE)
    if goal is Goal.MIN_SIZE:
        minimise(model, model.size(), incumbent, incumbent.prove_at_least, deadline)
    else:
        minimise(
            model, -model.size(), incumbent, lambda floor: incumbent.prove_at_most(-floor), deadline
        )

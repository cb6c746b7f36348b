"""The exact method: one integer program for each level of the goal."""

from functools import partial

from allocation.solver._clock import deadline_after, seconds_left
from allocation.solver._highs import minimise
from allocation.solver._incumbent import Incumbent
from allocation.solver._model import StabilityModel
from allocation.solver._result import Stage

# A level that resists proof must leave some time for those after it.
_SHARE_FOR_ONE_LEVEL = 0.75


def prove(incumbent: Incumbent, deadline: float) -> None:
    """Improve `incumbent` until it is proved optimal or the deadline passes."""
    incumbent.enter(Stage.MODELLING)
    model = StabilityModel(incumbent.pairs, deadline)
    for level, objective in enumerate(incumbent.objectives):
        expression = model.expression(objective)
        if not incumbent.is_proved(level):
            incumbent.enter(Stage.SEARCHING_CHOICES if level else Stage.SEARCHING_SIZE)
            share = _SHARE_FOR_ONE_LEVEL if level + 1 < len(incumbent.objectives) else 1
            on_bound = partial(incumbent.prove, incumbent.values[:level])
            until = deadline_after(share * seconds_left(deadline))
            minimise(model, expression, incumbent, on_bound, until)
        model.problem.addConstraint(expression <= incumbent.values[level])

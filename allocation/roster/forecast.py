"""How many would go unplaced if the lists stayed as they are."""

from dataclasses import dataclass

from allocation.common.errors import RefusedError
from allocation.common.loading import load_round
from allocation.domain.instances import to_instance
from allocation.domain.problems import InputError
from allocation.models import Round
from allocation.solver import Method, Options, solve


@dataclass(frozen=True)
class Forecast:
    with_choices: int
    without_choices: int
    least_unplaced: int
    """Of those with choices, by the proved bound."""
    most_unplaced: int
    """By the approximation, which a real run never does worse than."""


def forecast_for(round_: Round) -> Forecast:
    """The approximation takes linear time, so this is quick enough for a page."""
    data = load_round(round_)
    try:
        result = solve(to_instance(data), Options(method=Method.APPROX))
    except InputError as error:
        raise RefusedError(str(error.problems[0])) from error
    active = [each for each in data.students.values() if not each.withdrawn]
    taking_part = sum(bool(each.choices) or each.id in data.pins for each in active)
    return Forecast(
        taking_part,
        len(active) - taking_part,
        taking_part - result.upper_bound,
        taking_part - result.placed,
    )

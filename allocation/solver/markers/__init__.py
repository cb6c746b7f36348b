"""Second markers: one lecturer for each placed student. Internal to Placewell."""

from allocation.solver.markers._checker import Gap, Hindrance, Score, faults, gaps, score
from allocation.solver.markers._choose import DEFAULT_TIME_LIMIT, Chosen, choose_markers
from allocation.solver.markers._problem import Markers, MarkingProblem

__all__ = [
    "DEFAULT_TIME_LIMIT",
    "Chosen",
    "Gap",
    "Hindrance",
    "Markers",
    "MarkingProblem",
    "Score",
    "choose_markers",
    "faults",
    "gaps",
    "score",
]

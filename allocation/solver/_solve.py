"""The one entry point: an instance and options in, a checked result out."""

from collections.abc import Callable

from allocation.solver._approx.approximation import find_matching
from allocation.solver._approx.honest import honest_matching
from allocation.solver._core.clock import deadline_after
from allocation.solver._core.incumbent import Incumbent
from allocation.solver._core.objectives import objectives_for
from allocation.solver._core.pairs import number_by_lottery
from allocation.solver._instance import Instance
from allocation.solver._options import Method, Options
from allocation.solver._result import Phase, Progress, Result
from allocation.solver._search import search


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a stable allocation. It has passed `check` by the time it is returned."""
    options = options or Options()
    options.check_suits(instance)
    deadline = deadline_after(options.time_limit)
    if on_progress:
        on_progress(Progress(stage=Phase.APPROXIMATING, best=None))
    pairs = number_by_lottery(instance, options.seed)
    objectives = objectives_for(options.goal, pairs)
    first = honest_matching(pairs) if options.method is Method.HONEST else find_matching(pairs)
    incumbent = Incumbent(instance, pairs, objectives, first, on_progress)
    return search(incumbent, options, deadline)

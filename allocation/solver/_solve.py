"""The one entry point: an instance and options in, a checked result out."""

import math
import time
from collections.abc import Callable

from allocation.solver._approximation import find_matching
from allocation.solver._incumbent import Incumbent
from allocation.solver._instance import Instance
from allocation.solver._options import Method, Options
from allocation.solver._pairs import number_by_lottery
from allocation.solver._result import Progress, Result, Stage


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a stable allocation. It has passed `check` by the time it is returned."""
    options = options or Options()
    report = on_progress or (lambda progress: None)
    deadline = time.monotonic() + (options.time_limit or math.inf)

    report(Progress(stage=Stage.APPROXIMATING, best=None))
    pairs = number_by_lottery(instance, options.seed)
    incumbent = Incumbent(instance, pairs, options.goal, find_matching(pairs), report)
    if options.method is Method.EXACT and not incumbent.is_optimal:
        # Imported late, so that the approximation does not wait for PuLP and HiGHS to load.
        from allocation.solver._exact import search

        search(pairs, incumbent, options.goal, deadline)
    return incumbent.result()

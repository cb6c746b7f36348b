"""Another search may hand `exact` matchings and floors."""

import math
from types import SimpleNamespace

from allocation.solver import Options, solve
from allocation.solver._search import search_afresh
from tests.solver.bare_search import SEEDS, bare_search, crowded_round


def test_a_partners_proof_ends_the_search():
    options, meetings = Options(method="exact", goal="size"), []
    for seed in SEEDS:
        instance, _ = crowded_round(seed)
        best = solve(instance, options)

        def meet(incumbent, level, work_done, best=best):
            meetings.append(work_done)
            pairs = incumbent.pairs
            incumbent.offer(pairs.matching_on(pairs.projects_named(best.allocation)))
            incumbent.prove((), incumbent.values[level])

        with bare_search("teams", "branch") as spies:
            result = search_afresh(instance, options, math.inf, partner=SimpleNamespace(meet=meet))
        assert (result.placed, result.optimal) == (best.placed, True)
        assert not spies.branch.called
    assert meetings

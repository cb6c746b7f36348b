"""Király's 3/2-approximation for stable marriage with ties, as the paper traces it."""

from collections.abc import Mapping

from allocation.solver import Tiers
from benchmarks.baselines.rankings import ranks


def marry(men: Mapping[str, Tiers], women: Mapping[str, Tiers]) -> dict[str, str]:
    """Each married woman's husband. The last man proposes first; a rejected man goes next."""
    rank = {woman: ranks(tiers) for woman, tiers in women.items()}
    remaining = {man: [list(tier) for tier in tiers] for man, tiers in men.items()}
    advantaged: set[str] = set()
    partner: dict[str, str] = {}

    def single_favourite(man: str) -> str | None:
        return next((woman for woman in remaining[man][0] if woman not in partner), None)

    def standing(woman: str, man: str) -> tuple[int, bool]:
        return rank[woman][man], man not in advantaged

    free = list(men)
    while free:
        man = free.pop()
        if not remaining[man]:
            if man in advantaged or not men[man]:
                continue
            advantaged.add(man)
            remaining[man] = [list(tier) for tier in men[man]]
        woman = single_favourite(man) or remaining[man][0][0]
        rival = partner.get(woman)
        if rival is None:
            partner[woman] = man
        elif single_favourite(rival):
            # He has an equally good woman waiting, so he gives way but keeps her on his list.
            partner[woman] = man
            free.append(rival)
        else:
            wins = standing(woman, man) < standing(woman, rival)
            partner[woman], loser = (man, rival) if wins else (rival, man)
            remaining[loser][0].remove(woman)
            if not remaining[loser][0]:
                del remaining[loser][0]
            free.append(loser)
    return partner

"""The *teams* of a block: each set of its pairs that a stable matching might hold."""

import math
from collections.abc import Iterator

from allocation.solver._blocks import Block, OpenPairs
from allocation.solver._pairs import BEYOND

Team = tuple[int, ...]


def most_teams(block: Block) -> int:
    """Exact for small blocks; for larger ones, merely too many."""
    return sum(math.comb(len(block.pairs), size) for size in range(min(block.room, 20) + 1))


def teams(open_pairs: OpenPairs, block: Block) -> Iterator[tuple[Team, list[int]]]:
    """Each team, with the pairs that would block unless their student did as well elsewhere."""
    student, project, choice = open_pairs.student, open_pairs.project, open_pairs.choice
    rank, places = open_pairs.rank, open_pairs.places
    load = open_pairs.loads[open_pairs.lecturer[block.pairs[0]]]
    inside = set(block.pairs)
    may_wait = [
        (
            pair,
            student[pair],
            project[pair],
            rank[pair] if open_pairs.project_may_fill[pair] else -1,
            rank[pair] if open_pairs.lecturer_may_fill[pair] else -1,
            inside.issuperset(open_pairs.as_good_as(pair)),
        )
        for pair in block.pairs
        if open_pairs.may_wait[pair]
    ]
    nowhere_else = {
        student[pair]
        for pair in block.pairs
        if open_pairs.always_placed[student[pair]]
        and inside.issuperset(open_pairs.pairs_of(student[pair]))
    }

    def extend(
        team: Team, start: int, choices: dict[int, int], cutoffs: dict[int, int]
    ) -> Iterator[tuple[Team, list[int]]]:
        lecturer_cutoff = (rank[team[-1]] if team else 0) if len(team) == load else BEYOND
        unexcused = []
        for pair, who, where, project_rank, lecturer_rank, is_best_hope in may_wait:
            if project_rank >= cutoffs.get(where, BEYOND):
                continue
            if who in choices:
                if choices[who] > choice[pair]:
                    break  # type 3bi: a full lecturer is no excuse to their own student
            elif lecturer_rank < lecturer_cutoff:
                if is_best_hope:
                    break
                unexcused.append(pair)
        else:
            if nowhere_else <= choices.keys():
                yield team, unexcused
        if len(team) == block.room:
            return
        for position, pair in enumerate(block.pairs[start:], start + 1):
            where = project[pair]
            if student[pair] not in choices and where not in cutoffs:
                fills = 1 + sum(project[member] == where for member in team) == places[where]
                yield from extend(
                    (*team, pair),
                    position,
                    choices | {student[pair]: choice[pair]},
                    cutoffs | {where: rank[pair]} if fills else cutoffs,
                )

    already_full = {project[pair]: 0 for pair in block.pairs if not places[project[pair]]}
    return extend((), 0, {}, already_full)

"""Changes that go against stability for a moment, and the mending that makes them feasible."""

from collections.abc import Sequence
from random import Random
from typing import Any

from allocation.solver._core.pairs import NOBODY
from allocation.solver._rules.state import State

T: dict[str, Any] = {
    "tie": 0.3,
    "recruit": 0.6,
    "open": 0.3,
    "noise": 3.0,
    "brk": 3.0,
    "steps": 30,
    "lift": 0.8,
    "roomfirst": 0.7,
}
_ANYONE = -2
"""A rank above everybody's."""


class Upsetter:
    """Places, loads and most projects hold at every step; teams are whole again after `mend`."""

    def __init__(self, state: State, pair_cost: Sequence[float], random: Random) -> None:
        self._state, self._round, self._cost, self._random = state, state.round, pair_cost, random
        self._homeless: list[int] = []
        self._thinned: list[int] = []
        """Projects whose team or supervisors may have too few."""
        self._forced: set[int] = set()
        """Applicants who stay where they were put, or the upset would only undo itself."""
        self._closed: set[int] = set()
        self._may_tie = False

    def begin(self) -> None:
        self._forced.clear()
        self._closed.clear()
        self._may_tie = self._random.random() < T["tie"]

    def force(self, pair: int) -> bool:
        """Put the applicant there, whoever has to go."""
        return self._enter(pair, _ANYONE, is_forced=True)

    def close(self, project: int) -> None:
        self._closed.add(project)
        for pair in list(self._state.on[project]):
            self._evict(pair)

    def seat(self, applicants: Sequence[int]) -> None:
        """Have these unplaced applicants apply, and check every team."""
        self._homeless += applicants
        self._thinned += range(len(self._state.count))

    def mend(self, most_steps: int) -> None:
        """After `most_steps`, broken teams are only dissolved, and the unplaced left to settle."""
        state, homeless, thinned, random = self._state, self._homeless, self._thinned, self._random
        while homeless or thinned:
            if homeless:
                applicant = homeless.pop()
                if most_steps > 0 and state.held[applicant] == NOBODY:
                    most_steps -= 1
                    self._apply(applicant)
                continue
            project = thinned.pop()
            if 0 < state.count[project] < self._round.team[project]:
                most_steps -= 1
                is_wanted = self._round.pinned[project] or any(
                    self._round.applicant[each] in self._forced for each in state.on[project]
                )
                if most_steps > 0 and (is_wanted or random.random() < T["recruit"]):
                    while state.count[project] < self._round.team[project] and self.recruit(
                        [project]
                    ):
                        pass
                if state.is_broken(project):
                    self.close(project)
            for lecturer in self._round.shares[project]:
                if (
                    state.load[lecturer] < self._round.least_load[lecturer]
                    and most_steps > 0
                    and random.random() < T["lift"]
                ):
                    most_steps -= 3
                    self.recruit(self._round.supervises[lecturer])

    def recruit(self, projects: Sequence[int]) -> bool:
        """Bring in someone from elsewhere who loses little by it."""
        state, round_, cost, draw = self._state, self._round, self._cost, self._random.random
        offers = []
        for project in projects:
            if project in self._closed:
                continue
            lacking = round_.team[project] - state.count[project]
            for pair in round_.project_pairs[project]:
                applicant, size = round_.applicant[pair], round_.pair_size[pair]
                own = state.project_of(applicant)
                if (
                    own in projects
                    or applicant in self._forced
                    or state.count[project] + size > round_.places[project]
                ):
                    continue
                loss = cost[pair] - cost[state.held[applicant]] + T["noise"] * draw()
                if own != NOBODY and state.count[own] - size < round_.team[own]:
                    loss += T["brk"]
                offers.append((loss + max(0, lacking - size), pair))
        state.moves += len(offers) // 2
        return any(self.force(pair) for _, pair in sorted(offers)[:3])

    def _apply(self, applicant: int) -> None:
        """Down the list, as far as the first project where they fit or outrank enough others."""
        state, round_, random = self._state, self._round, self._random
        pairs, size = round_.choices[applicant], round_.size[applicant]
        choice, draw = round_.choice, random.random
        for _, _, pair in sorted([(choice[pair], draw(), pair) for pair in pairs]):
            project = round_.project[pair]
            if project in self._closed:
                continue
            opens = not state.count[project] and size < round_.team[project]
            if opens and (draw() > T["open"] or not self._could_run(project)):
                continue
            is_tie_won = self._may_tie and draw() < 0.5
            if self._enter(pair, round_.rank[pair] - is_tie_won, is_forced=is_tie_won):
                return

    def _could_run(self, project: int) -> bool:
        state, round_ = self._state, self._round
        willing = 0
        for pair in round_.project_pairs[project]:
            if round_.choice[pair] <= state.choice[round_.applicant[pair]]:
                willing += round_.pair_size[pair]
        return willing >= round_.team[project]

    def _enter(self, pair: int, rank: int, *, is_forced: bool) -> bool:
        state, round_ = self._state, self._round
        applicant, project = round_.applicant[pair], round_.project[pair]
        own = state.project_of(applicant)
        if (leaving := self._room_for(pair, own, rank)) is None:
            return False
        for each in leaving:
            self._evict(each)
        if own != NOBODY:
            self._thinned.append(own)
        state.move(applicant, pair)
        if state.count[project] < round_.team[project]:
            self._thinned.append(project)
        if is_forced:
            self._forced.add(applicant)
        return True

    def _room_for(self, pair: int, own: int, rank: int) -> list[int] | None:
        """Those ranked below `rank` who must go, the lowest first; None if they are too few."""
        state, round_, on = self._state, self._round, self._state.on
        project, size, applicant = (
            round_.project[pair],
            round_.pair_size[pair],
            round_.applicant[pair],
        )
        ranks, applicants, forced, sizes = (
            round_.rank,
            round_.applicant,
            self._forced,
            round_.pair_size,
        )
        leaving: list[int] = []

        def lower(projects: Sequence[int]) -> list[int]:
            found = [
                each
                for where in projects
                for each in on[where]
                if ranks[each] > rank
                and applicants[each] not in forced
                and applicants[each] != applicant
                and each not in leaving
            ]
            if len(found) > 1:
                draw = self._random.random
                found.sort(key=lambda each: -ranks[each] - draw())
            return found

        if (lacking := state.count[project] + size - round_.places[project]) > 0:
            for each in lower((project,)):
                leaving.append(each)
                if (lacking := lacking - sizes[each]) <= 0:
                    break
            else:
                return None
        elif state.is_barred(project) and not (
            own != NOBODY and state.count[own] == size and round_.lead[own] == round_.lead[project]
        ):
            teams = [
                team
                for other in round_.leads[round_.lead[project]]
                if on[other]
                and not round_.pinned[other]
                and len(team := lower((other,))) + (other == own) == len(on[other])
            ]
            if not teams:
                return None
            leaving += self._random.choice(teams)
        for lecturer, share in round_.shares[project].items():
            lacking = state.load[lecturer] + size * share - round_.capacity[lecturer]
            if lacking <= 0:
                continue
            if own != NOBODY:
                lacking -= size * round_.shares[own].get(lecturer, 0)
            for each in leaving:
                lacking -= sizes[each] * round_.shares[round_.project[each]].get(lecturer, 0)
            if lacking <= 0:
                continue
            # Only the lead's ranking can be compared with the applicant's.
            rivals = (
                round_.supervises[lecturer]
                if rank == _ANYONE
                else round_.leads[round_.lead[project]]
            )
            for each in lower(rivals):
                if freed := round_.shares[round_.project[each]].get(lecturer, 0):
                    leaving.append(each)
                    if (lacking := lacking - freed * sizes[each]) <= 0:
                        break
            else:
                return None
        return leaving

    def _evict(self, pair: int) -> None:
        applicant = self._round.applicant[pair]
        self._state.move(applicant, NOBODY)
        self._homeless.append(applicant)
        self._thinned.append(self._round.project[pair])

"""Upset the allocation in one place, let it settle, and keep the result if it is not much worse."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import cast

from allocation.solver._core.clock import Work
from allocation.solver._core.pairs import NOBODY
from allocation.solver._rules.levels import Level
from allocation.solver._rules.round import Held, Round
from allocation.solver._rules.scales import Scale
from allocation.solver._rules.settling import Settler
from allocation.solver._rules.state import State
from allocation.solver._rules.upsets import T, Upsetter

T.update(
    hot=1.5,
    cold=0.25,
    chain=2,
    trouble=0.25,
    close=0.1,
    anyp=0.15,
    p0=0.4,
    p1=2.0,
    cut=8,
    chaincut=6,
    strict=0.08,
)


class Walk:
    def __init__(self, round_: Round, levels: Sequence[Level], random: Random) -> None:
        self._round, self._random = round_, random
        self._soft, self._strict = Scale.soft(round_, levels), Scale.strict(round_, levels)
        self._passed_weight = self._soft.passed_over

    def settled(self, held: Held) -> Settler:
        """From any allocation, even one that breaks limits, to a feasible one and on."""
        state = State(self._round)
        upsetter = Upsetter(state, self._soft.pair_cost, self._random)
        if State(self._round, held).is_feasible() and any(pair != NOBODY for pair in held):
            state = State(self._round, held)
        else:
            for pair in held:
                if pair != NOBODY:
                    upsetter.force(pair)
            upsetter.seat(range(len(held)))
            upsetter.mend(4 * len(self._round))
            state.keep()
        settler = Settler(state)
        settler.settle(20 + 4 * len(self._round))
        settler.keep()
        return settler

    def run(
        self,
        held: Held,
        work: Work,
        amount: float,
        on_better: Callable[[Settler], bool],
        heat: float = 1,
    ) -> None:
        round_, random, soft, strict = self._round, self._random, self._soft, self._strict
        settler = self.settled(held)
        state = settler.state
        upsetter = Upsetter(state, soft.pair_cost, random)
        start, steps = work.done, 0
        total = strict.of_grievances(settler)
        best, plain = total, cast("float", 0)
        spent = 3 * state.moves + settler.pairs_seen // 2
        while (progress := (work.done - start) / amount) < 1:
            if not steps % 50:
                self._troubled = list(settler.pairs_passed_over())
                self._short = [
                    round_.supervises[each]
                    for each, least in enumerate(round_.least_load)
                    if state.load[each] < least
                ]
                self._short += [
                    [each] for each, team in enumerate(round_.team) if 0 < state.count[each] < team
                ]
                temperature = T["hot"] * heat * (T["cold"] / T["hot"] / heat) ** progress
                soft.passed_over = self._passed_weight * T["p0"] * (T["p1"] / T["p0"]) ** progress
            steps += 1
            before = soft.of_grievances(settler)
            allowed = -temperature * math.log(1 - random.random())
            upsetter.begin()
            self._upset(state, upsetter)
            is_kept = False
            for _ in range(1 + T["chain"]):
                upsetter.mend(T["steps"])
                if soft.change(settler) > allowed + T["cut"] + (
                    soft.passed_over * 3 if self._is_trouble else 0
                ):
                    break
                settler.settle(60)
                change = soft.change(settler)
                if is_kept := change + soft.of_grievances(settler) - before <= allowed:
                    break
                if change > allowed + T["chaincut"] + (
                    soft.passed_over * 2 if self._is_trouble else 0
                ) or not (pairs := settler.newly_passed_over()):
                    break
                if not upsetter.force(random.choice(pairs)):
                    break
            else:
                upsetter.mend(0)
            if is_kept:
                plain += strict.change(settler)
                settler.keep()
                if (total := plain + strict.of_grievances(settler)) < best:
                    best = total
                    if on_better(settler):
                        return
            else:
                settler.undo()
            now = 3 * state.moves + settler.pairs_seen // 2
            work.add(20 + now - spent)
            spent = now

    def _upset(self, state: State, upsetter: Upsetter) -> None:
        round_, random, cost = self._round, self._random, self._soft.pair_cost
        draw = random.random()
        self._is_trouble = False
        n = len(self._troubled) + len(self._short)
        if n and draw < min(T["trouble"], 8 * n / len(round_.size)):
            self._is_trouble = True
            if random.randrange(n) < len(self._short):
                upsetter.recruit(random.choice(self._short))
                return
            pair = random.choice(self._troubled)
            draw = random.random()
            if draw < 0.5:
                upsetter.force(pair)
            elif draw < 0.7:
                upsetter.close(
                    random.choice(round_.desk_projects[round_.desk[round_.project[pair]]])
                )
            elif draw < 0.85:
                upsetter.force(random.choice(round_.choices[round_.applicant[pair]]))
            else:
                upsetter.force(random.choice(round_.desk_pairs[round_.desk[round_.project[pair]]]))
            return
        if random.random() < T["close"]:
            upsetter.close(random.randrange(len(round_.places)))
            return
        is_any = random.random() < T["anyp"]
        for _ in range(30):
            pair = int(random.random() * len(round_))
            own = state.held[round_.applicant[pair]]
            if pair != own and (is_any or cost[pair] <= cost[own]):
                upsetter.force(pair)
                return

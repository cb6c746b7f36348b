"""Run by `versions` on any version's code: a request as JSON in, its outcome as JSON out."""

import json
import os
import sys
import time

from allocation.solver import Family, Instance, Lecturer, Options, Project, generate, solve


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def main() -> None:
    request = json.load(sys.stdin)
    instance = Instance(
        request["students"],
        {id_: Project(*each) for id_, each in request["projects"].items()},
        {id_: Lecturer(*each) for id_, each in request["lecturers"].items()},
    )
    solve(generate(Family.of_size(10)))  # so that loading the solver is not counted
    clock, cpu = time.monotonic(), _cpu_seconds()
    result = solve(instance, Options(**request["options"]))
    times = [time.monotonic() - clock, _cpu_seconds() - cpu]
    print(
        json.dumps([result.placed, result.choice_sum, result.upper_bound, result.optimal, *times])
    )


if __name__ == "__main__":
    main()

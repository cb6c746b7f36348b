"""Moving and swapping students on a copy of an allocation."""

from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from accounts.models import User
from allocation.common import audit
from allocation.common.errors import RefusedError
from allocation.common.locking import locked
from allocation.domain.instances import to_instance
from allocation.domain.manners import Manner
from allocation.domain.round_data import RoundData
from allocation.domain.run_kinds import RunKind
from allocation.domain.snapshot import load_snapshot
from allocation.models import Allocation, Run, Snapshot
from allocation.reports.stability import Stability, stability_of
from allocation.runs.carrying import Carried, carry
from allocation.runs.starting import next_number, snapshot_of_today

Moves = dict[str, str | None]
"""Student id to their new project id, or to None."""


@dataclass(frozen=True)
class Workbench:
    """An allocation on today's data, ready to be changed."""

    run: Run
    snapshot: Snapshot
    data: RoundData
    carried: Carried

    @property
    def state(self) -> str:
        """Changes whenever a preview made from this would be out of date."""
        return f"{self.snapshot.revision}.{self.run.allocation.revision}"

    def effect_of(self, moves: Moves) -> Stability:
        """Only what the moves would add."""
        instance = to_instance(self.data)
        before = stability_of(self.data, self.carried.placements, instance)
        after = stability_of(self.data, {**self.carried.placements, **moves}, instance)
        return after.beyond(before)


def workbench_for(run: Run) -> Workbench:
    if not run.is_publishable:
        raise RefusedError("Only a finished allocation can be changed, and not a what-if.")
    snapshot = snapshot_of_today(run.round)
    data = load_snapshot(snapshot.content)
    return Workbench(run, snapshot, data, carry(run, snapshot, data))


def is_editable(run: Run) -> bool:
    """Once something rests on a copy, it stays as it is, and a further change makes another."""
    is_built_on = run.round.runs.filter(basis=run).exists() or run.publications.exists()
    return run.kind == RunKind.BY_HAND and not is_built_on


def apply_moves(run: Run, user: User, moves: Moves, reason: str, state: str) -> Run:
    """Returns the run that holds the change. `state` is that of the workbench previewed."""
    round_ = run.round
    with locked(round_):
        run = round_.runs.get(pk=run.pk)
        bench = workbench_for(run)
        if bench.state != state:
            raise RefusedError("The allocation or the data has changed. Check this preview again.")
        edit = {"to": moves, "reason": reason}
        if is_editable(run) and bench.snapshot.pk == run.snapshot_id:
            edits = [*run.allocation.edits, edit]
        elif twin := _copy_just_made(bench, edit):
            return twin  # the form was sent twice
        else:
            run, edits = _new_run(run, bench.snapshot, user), [edit]
        _replay(run, edits)
        for student, project in moves.items():
            action = f"Moved student {student} to {project or 'no project'} in run {run.number}"
            audit.log(round_, action, reason, about=round_.students.filter(code=student).first())
    return run


def undo_edit(run: Run, user: User, position: int, revision: int) -> Run:
    """Any one edit, not only the last. A published copy stays as it is, and is copied."""
    round_ = run.round
    with locked(round_):
        run = round_.runs.get(pk=run.pk)
        edits = list(run.allocation.edits)
        if revision != run.allocation.revision or position >= len(edits):
            raise RefusedError("The changes are no longer as the page showed. Look at them again.")
        undone = edits.pop(position)
        if not is_editable(run):
            assert run.basis is not None
            run = _new_run(run.basis, run.snapshot, user)
        _replay(run, edits)
        for student in undone["to"]:
            action = f"Undid a move of student {student} in run {run.number}"
            audit.log(round_, action, about=round_.students.filter(code=student).first())
    return run


def _copy_just_made(bench: Workbench, edit: dict[str, Any]) -> Run | None:
    last = bench.run.round.runs.filter(snapshot=bench.snapshot.pk).first()
    is_copy = last and last.kind == RunKind.BY_HAND and last.basis_id == bench.run.pk
    return last if last and is_copy and last.allocation.edits == [edit] else None


def _new_run(basis: Run, snapshot: Snapshot, user: User) -> Run:
    now = timezone.now()
    if snapshot.pk is None:
        snapshot.save()
    return basis.round.runs.create(
        number=next_number(basis.round),
        snapshot=snapshot,
        kind=RunKind.BY_HAND,
        basis=basis,
        status=Run.Status.FINISHED,
        started_by=user,
        started_at=now,
        ended_at=now,
        **{name: getattr(basis, name) for name in ("method", "goal", "time_limit", "seed")},
    )


def _replay(run: Run, edits: list[dict[str, Any]]) -> None:
    assert run.basis is not None
    data = load_snapshot(run.snapshot.content)
    carried = carry(run.basis, run.snapshot, data)
    placements: Moves = dict.fromkeys(data.students) | carried.placements
    # On changed data, the solver no longer vouches for the placements that are carried over.
    is_new_data, was_held = run.snapshot_id != run.basis.snapshot_id, run.basis.allocation.manners
    held = (id_ for id_ in carried.placements if is_new_data or id_ in was_held)
    manners = dict.fromkeys(held, Manner.HELD) | carried.manners
    notes = dict(carried.notes)
    for edit in edits:
        placements |= edit["to"]
        manners |= dict.fromkeys(edit["to"], Manner.BY_HAND)
        notes |= dict.fromkeys(edit["to"], edit["reason"])
    numbers = [data.students[id_].choice_number(each) for id_, each in placements.items() if each]
    earlier = Allocation.objects.filter(run=run).values_list("revision", flat=True).first() or 0
    run.allocation, _ = Allocation.objects.update_or_create(
        run=run,
        defaults={
            "round": run.round,
            "placements": placements,
            "placed": len(numbers),
            "choice_sum": sum(filter(None, numbers)),
            "upper_bound": run.snapshot.student_count,
            "lower_bound": 0,
            "optimal": False,
            "timed_out": False,
            "stable": stability_of(data, placements).stable,
            "manners": manners,
            "notes": notes,
            "edits": edits,
            "revision": earlier + 1,
        },
    )

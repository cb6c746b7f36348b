"""Upload, answer, confirm, undo. Only confirming changes the round, and it is all or nothing."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import User
from allocation.common.queueing import enqueue
from allocation.files.formats.grids import SourceFile
from allocation.files.formats.workbooks import unzipped_size
from allocation.files.mapping import ImportMapping, Path, dump_mapping, load_mapping
from allocation.imports.working import due_uploads, work_on_upload
from allocation.models import RememberedMapping, Round, Upload, UploadFile
from allocation.site.celery import WORK_ON_UPLOAD

_UPLOAD_LIFETIME = timedelta(days=1)
# Below these, a task takes a second or two and is done in the request.
_LONG_BYTES = 300_000
_LONG_UNZIPPED_BYTES = 2_000_000
_LONG_STUDENTS = 3_000


def uploads_of(round_: Round) -> QuerySet[Upload]:
    return round_.uploads.defer("undo", "preview")


def last_import(round_: Round) -> Upload | None:
    """If it can still be undone."""
    return uploads_of(round_).filter(undo__isnull=False).first()


def hold_upload(
    round_: Round, user: User, files: Sequence[SourceFile], mapping: ImportMapping | None = None
) -> Upload:
    """Keep the files and prepare their preview. `mapping` adds to the answers remembered."""
    remembered = RememberedMapping.objects.filter(round=round_).first()
    answers = load_mapping(remembered.content if remembered else {})
    is_long = (
        sum(len(file.content) for file in files) > _LONG_BYTES
        or sum(map(unzipped_size, files)) > _LONG_UNZIPPED_BYTES
        or round_.students.count() > _LONG_STUDENTS
    )
    with transaction.atomic():
        upload = Upload.objects.create(
            round=round_,
            file_names=[file.name for file in files],
            is_long=is_long,
            mapping=dump_mapping(answers.updated(mapping or ImportMapping())),
        )
        UploadFile.objects.bulk_create(
            UploadFile(upload=upload, name=file.name, content=file.content) for file in files
        )
    _start(upload, user, Upload.Task.PREVIEW)
    return upload


def refresh_preview(upload: Upload, user: User) -> None:
    """If the round has changed. A long one is left: confirming checks it in any case."""
    is_stale = upload.previewed_revision != upload.round.revision and not upload.is_long
    if (is_stale or upload.previewed_revision is None) and not upload.failure:
        _start(upload, user, Upload.Task.PREVIEW)


def answer(
    upload: Upload, user: User, answers: Mapping[Path, str], decisions: Mapping[str, str]
) -> None:
    mapping = load_mapping(upload.mapping)
    # Once a table is something else, what was said of its columns no longer holds.
    renewed = {path[:2] for path in answers if path[2:] in (("table",), ("heading row",))}
    mapping.answers = {
        path: each
        for path, each in (mapping.answers | dict(answers)).items()
        if path[:2] not in renewed or path[2] != "columns"
    }
    changes = {"mapping": dump_mapping(mapping), "decisions": upload.decisions | dict(decisions)}
    _start(upload, user, Upload.Task.PREVIEW, **changes)


def forget_answers(upload: Upload, user: User) -> None:
    _start(upload, user, Upload.Task.PREVIEW, mapping={}, decisions={})


def confirm_upload(upload: Upload, user: User, digest: str) -> None:
    """Imports only if the difference is still the one with this digest, which was previewed."""
    _start(upload, user, Upload.Task.IMPORT, confirmed_digest=digest)


def undo_import(upload: Upload, user: User) -> None:
    """Of `last_import`. A later import, or undoing it once, leaves nothing to undo."""
    _start(upload, user, Upload.Task.UNDO)


def discard_upload(upload: Upload) -> None:
    """A worker that is reading it finds the row gone, and stops."""
    Upload.objects.filter(pk=upload.pk, imported_at=None).delete()


def forget_imports(round_: Round) -> None:
    """Drop the uploads, the means to undo, and the mapping: all of them can hold personal data."""
    round_.uploads.only("pk").delete()
    RememberedMapping.objects.filter(round=round_).delete()


def recover_uploads() -> None:
    for pk in due_uploads().values_list("pk", flat=True):
        enqueue(WORK_ON_UPLOAD, pk)


def discard_abandoned_uploads() -> None:
    old = Q(created_at__lt=timezone.now() - _UPLOAD_LIFETIME)
    abandoned = Upload.objects.filter(old, undo__isnull=True, task="")
    if abandoned.exists():  # a delete would take the write lock even with nothing to do
        abandoned.delete()


def _start(upload: Upload, user: User, task: Upload.Task, **changes: Any) -> None:
    """Does nothing while another task is under way, so a second click is harmless."""
    idle = Upload.objects.filter(pk=upload.pk, task="", undone_at=None)
    idle = idle.filter(imported_at__isnull=task is not Upload.Task.UNDO)
    fresh = {"attempts": 0, "heartbeat_at": None, "progress": "", "failure": ""}
    if idle.update(task=task, asked_by=user, **fresh, **changes):
        if upload.is_long:
            enqueue(WORK_ON_UPLOAD, upload.pk)
        else:
            work_on_upload(upload.pk)

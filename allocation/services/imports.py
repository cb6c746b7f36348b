"""Upload, preview, confirm. The round is untouched until the last, which is all or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from allocation.formats.grids import SourceFile
from allocation.formats.reading import Reading, read_round
from allocation.formats.round_data import RoundData
from allocation.models import Round, Upload, UploadFile
from allocation.services.errors import RefusedError
from allocation.services.loading import load_round
from allocation.services.rounds import locked
from allocation.services.storing import store_round

_UPLOAD_LIFETIME = timedelta(days=1)


@dataclass(frozen=True)
class Preview:
    file_names: list[str]
    revision: int
    before: RoundData
    reading: Reading

    @property
    def changes_anything(self) -> bool:
        return self.before != self.reading.data


@transaction.atomic
def hold_upload(round_: Round, files: Sequence[SourceFile]) -> Upload:
    upload = Upload.objects.create(round=round_)
    UploadFile.objects.bulk_create(
        UploadFile(upload=upload, name=file.name, content=file.content) for file in files
    )
    return upload


def preview_upload(upload: Upload) -> Preview:
    files = [SourceFile(file.name, bytes(file.content)) for file in upload.files.all()]
    before = load_round(upload.round)
    reading = read_round(files, base=before)
    return Preview([file.name for file in files], upload.round.revision, before, reading)


def confirm_upload(upload: Upload, previewed_revision: int) -> None:
    preview = preview_upload(upload)  # slow, so before the lock is taken
    if preview.reading.problems.errors:
        raise RefusedError("Nothing was imported, because the files have problems.")
    with locked(upload.round):
        if upload.round.revision != previewed_revision:
            raise RefusedError(
                "Nothing was imported, because the round changed after that preview. "
                "Check this new preview and confirm again."
            )
        store_round(upload.round, preview.before, preview.reading.data)
        upload.delete()


def discard_upload(upload: Upload) -> None:
    upload.delete()


def discard_abandoned_uploads() -> None:
    abandoned = Upload.objects.filter(created_at__lt=timezone.now() - _UPLOAD_LIFETIME)
    if abandoned.exists():  # a delete would take the write lock even with nothing to do
        abandoned.delete()

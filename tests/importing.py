"""Importing into a stored round through the services, as its coordinator would."""

from allocation.imports import uploading
from allocation.models import Upload
from tests.files.files import text_file


def coordinator_of(round_):
    return round_.coordinators.first().user


def afresh(held):
    return Upload.objects.get(pk=held.pk)


def upload(round_, *files, **texts):
    files = [*files, *(text_file(name, text) for name, text in texts.items())]
    return afresh(uploading.hold_upload(round_, coordinator_of(round_), files))


def answer(held, answers=None, decisions=None):
    uploading.answer(held, coordinator_of(held.round), answers or {}, decisions or {})
    return afresh(held)


def confirm(held):
    uploading.confirm_upload(held, coordinator_of(held.round), held.preview["digest"])
    return afresh(held)


def import_files(round_, *files, **texts):
    held = confirm(upload(round_, *files, **texts))
    assert held.imported_at, held.failure
    round_.refresh_from_db()
    return held


def undo(held):
    uploading.undo_import(held, coordinator_of(held.round))
    return afresh(held)

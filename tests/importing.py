"""Importing into a stored round through the services, as its coordinator would."""

from allocation.models import Upload
from allocation.services import imports
from tests.formats.files import text_file


def coordinator_of(round_):
    return round_.coordinators.first().user


def afresh(held):
    return Upload.objects.get(pk=held.pk)


def upload(round_, *files, **texts):
    files = [*files, *(text_file(name, text) for name, text in texts.items())]
    return afresh(imports.hold_upload(round_, coordinator_of(round_), files))


def answer(held, answers=None, decisions=None):
    imports.answer(held, coordinator_of(held.round), answers or {}, decisions or {})
    return afresh(held)


def confirm(held):
    imports.confirm_upload(held, coordinator_of(held.round), held.preview["digest"])
    return afresh(held)


def import_files(round_, *files, **texts):
    held = confirm(upload(round_, *files, **texts))
    assert held.imported_at, held.failure
    round_.refresh_from_db()
    return held


def undo(held):
    imports.undo_import(held, coordinator_of(held.round))
    return afresh(held)

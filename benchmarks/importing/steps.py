"""An upload's steps, as a request and a worker do them between them. Django must be set up."""

from collections.abc import Callable, Iterator

from accounts.models import User
from allocation.files.formats.grids import SourceFile
from allocation.imports import uploading
from allocation.imports.working import work_on_upload
from allocation.models import Choice, Upload
from allocation.rounds.managing import create_round
from benchmarks.report import BenchmarkError


def steps(files: list[SourceFile]) -> Iterator[tuple[str, Callable[[], None]]]:
    """Each must be done before the next is asked for, and its outcome is checked then."""
    user, _ = User.objects.get_or_create(email="benchmark@example.org")
    round_ = create_round("Benchmark", user)

    def upload() -> Upload:
        return uploading.uploads_of(round_).get()

    def with_worker(request: Callable[[], object]) -> Callable[[], None]:
        def step() -> None:
            request()
            work_on_upload(upload().pk)  # a short task is already done

        return step

    yield "Preview", with_worker(lambda: uploading.hold_upload(round_, user, files))
    waiting = [each for each in (upload().preview or {}).get("questions", []) if not each["answer"]]
    if likely := {tuple(each["path"]): each["likely"] for each in waiting}:  # about the marks
        with_worker(lambda: uploading.answer(upload(), user, likely, {}))()
    preview = upload().preview
    if not preview or not preview["is_ready"]:
        raise BenchmarkError(f"The files were refused: {preview and preview['problems_csv']}")
    yield "Import", with_worker(lambda: uploading.confirm_upload(upload(), user, preview["digest"]))
    if not Choice.objects.exists():
        raise BenchmarkError(f"Nothing was imported. {upload().failure}")
    yield "Undo", with_worker(lambda: uploading.undo_import(upload(), user))
    if round_.students.exists():
        raise BenchmarkError(f"The import was not undone. {upload().failure}")

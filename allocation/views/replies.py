"""Small things that many views do."""

from collections.abc import Callable

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from allocation.services.errors import RefusedError

_CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}


def posted(request: HttpRequest) -> QueryDict | None:
    """What binds a form. `request.POST or None` would take an empty POST for a GET."""
    return request.POST if request.method == "POST" else None


def succeeds(form: BaseForm, action: Callable[[], object]) -> bool:
    """Do `action` if the form is valid. A refusal joins its errors, so what was typed is kept."""
    if form.is_valid():
        try:
            action()
        except RefusedError as error:
            form.add_error(None, str(error))
    return form.is_valid()


def download(content: bytes, name: str, ending: str) -> HttpResponse:
    file_name = f"{slugify(name.replace('/', '-'), allow_unicode=True)}.{ending}"
    disposition = content_disposition_header(as_attachment=True, filename=file_name)
    return HttpResponse(
        content, _CONTENT_TYPES[ending], headers={"Content-Disposition": disposition}
    )

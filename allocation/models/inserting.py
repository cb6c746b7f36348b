"""Adding very many rows. `bulk_create` spends nearly all its time on the model instances."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import connection, models

_PLAIN = (
    models.BooleanField,
    models.CharField,
    models.ForeignKey,
    models.IntegerField,
    models.TextField,
)
"""Their values go to either database as they are."""


def insert_rows(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """The values must be of their fields' types. Other fields get one default for all the rows."""
    if not (columns := list(zip(*rows, strict=True))):
        return
    given: Mapping[str, Sequence[Any]] = dict(zip(names, columns, strict=True))
    fields = [each for each in model._meta.concrete_fields if not each.primary_key]
    values = [
        _prepared(field, given[field.attname])
        if field.attname in given
        else [field.get_db_prep_save(field.get_default(), connection)] * len(columns[0])
        for field in fields
    ]
    quote = connection.ops.quote_name
    listed = ", ".join(quote(str(field.column)) for field in fields)
    target = f"{quote(model._meta.db_table)} ({listed})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in zip(*values, strict=True):
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields))
            whole: Any = zip(*values, strict=True)
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", whole)


def _prepared(field: Any, values: Sequence[Any]) -> Sequence[Any]:
    if isinstance(field, _PLAIN):
        return values
    distinct = dict(zip(spelled := list(map(repr, values)), values, strict=True))
    prepared = {text: field.get_db_prep_save(value, connection) for text, value in distinct.items()}
    return [prepared[text] for text in spelled]

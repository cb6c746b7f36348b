"""Fetching rows by one column, for the few queries that every student's request makes.

The ORM takes several times as long to build such a query as the database takes to answer it,
and at a deadline that was most of the server's work. Here each is built once.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import connection
from django.db.models import Model

_Row = TypeVar("_Row", bound=Model)


def rows_where(model: type[_Row], column: str, value: Any, *, lock: bool = False) -> list[_Row]:
    """As `list(model.objects.filter(column=value))`, but in the order of the primary key."""
    statement, names, converters = _prepared(model, column)
    if lock and connection.features.has_select_for_no_key_update:
        statement += " FOR NO KEY UPDATE"
    with connection.cursor() as cursor:
        cursor.execute(statement, [value])
        rows = [list(row) for row in cursor.fetchall()]
    for position, convert, source in converters:
        for row in rows:
            row[position] = convert(row[position], source, connection)
    return [model.from_db(connection.alias, names, row) for row in rows]


def row_where(model: type[_Row], column: str, value: Any, *, lock: bool = False) -> _Row | None:
    return next(iter(rows_where(model, column, value, lock=lock)), None)


def refresh_and_lock(row: Model) -> None:
    """Inside a transaction. Unlike `refresh_from_db`, it keeps the related rows already loaded."""
    if (fresh := row_where(type(row), "id", row.pk, lock=True)) is None:
        raise ObjectDoesNotExist
    for field in row._meta.concrete_fields:
        setattr(row, field.attname, getattr(fresh, field.attname))


@cache
def _prepared(
    model: type[Model], column: str
) -> tuple[str, list[str], list[tuple[int, Callable[..., Any], Any]]]:
    meta, quote = model._meta, connection.ops.quote_name
    sources: list[Any] = [field.get_col(meta.db_table) for field in meta.concrete_fields]
    statement = (
        f"SELECT {', '.join(quote(each.target.column) for each in sources)} "
        f"FROM {quote(meta.db_table)} WHERE {quote(column)} = %s "
        f"ORDER BY {quote(str(meta.pk.column))}"
    )
    converters = [
        (position, convert, each)
        for position, each in enumerate(sources)
        for convert in connection.ops.get_db_converters(each) + each.get_db_converters(connection)
    ]
    return statement, [each.target.attname for each in sources], converters

"""Reading many rows, where Django's conversion of each cell would take most of the time."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from django.db import connection
from django.db.models import JSONField, Model, QuerySet
from django.db.models.base import ModelState

_Row = TypeVar("_Row", bound=Model)


def columns_of(rows: QuerySet[Any], *names: str) -> list[Sequence[Any]]:
    """`values_list`, by column. Equal cells are converted once and shared, so change none."""
    compiler = rows.values_list(*names).query.get_compiler(connection=connection)
    found = chain.from_iterable(compiler.execute_sql() or ())
    columns: list[Sequence[Any]] = list(zip(*found, strict=True))
    if not columns:
        return [() for _ in names]
    selected = [each[0] for each in compiler.select]
    for at, (converters, expression) in compiler.get_converters(selected).items():
        columns[at] = list(map(_converter(converters, expression), columns[at]))
    return columns[: len(names)]


def rows_of(rows: QuerySet[Any], *names: str) -> Any:
    """The same, by row."""
    return list(zip(*columns_of(rows, *names), strict=True))


def instances_of(rows: QuerySet[_Row], *deferred: str, **related: Model) -> list[_Row]:
    """`list(rows.defer(*deferred))`, each with the `related` rows already attached."""
    fields = [each for each in rows.model._meta.concrete_fields if each.name not in deferred]
    names = [each.attname for each in fields]
    columns: list[Iterable[Any]] = [
        map(copy, column) if isinstance(field, JSONField) else column
        for field, column in zip(fields, columns_of(rows, *names), strict=True)
    ]
    found = []
    for values in zip(*columns, strict=True):
        row, state = object.__new__(rows.model), ModelState()
        vars(state).update(adding=False, db=rows.db, fields_cache=related.copy())
        vars(row).update(zip(names, values, strict=True), _state=state)
        found.append(row)
    return found


def _converter(steps: Sequence[Callable[..., Any]], expression: Any) -> Callable[[Any], Any]:
    @cache
    def convert(value: Any) -> Any:
        for step in steps:
            value = step(value, expression, connection)
        return value

    return convert

"""Reading many rows, where Django's conversion of each cell would take most of the time."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain
from typing import Any

from django.db import connection
from django.db.models import QuerySet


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


def rows_of(rows: QuerySet[Any], *names: str) -> list[Any]:
    """The same, by row."""
    return list(zip(*columns_of(rows, *names), strict=True))


def _converter(steps: Sequence[Callable[..., Any]], expression: Any) -> Callable[[Any], Any]:
    @cache
    def convert(value: Any) -> Any:
        for step in steps:
            value = step(value, expression, connection)
        return value

    return convert

"""Reading by queries that are built only once, for those that every student's request makes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import JSONField, Model, QuerySet
from django.db.models.base import ModelState
from django.db.models.query import ModelIterable

from allocation.site.statements import Blank, Statement

_Row = TypeVar("_Row", bound=Model)
_Item = TypeVar("_Item")
Lookup = tuple[type[Model], str, Any]
"""The arguments of `rows_where`."""

_fetched: ContextVar[Mapping[Lookup, list[Any]] | None] = ContextVar("fetched", default=None)


def rows_where(model: type[_Row], column: str, value: Any, *, lock: bool = False) -> list[_Row]:
    """As `list(model.objects.filter(column=value))`, but in the order of the primary key."""
    fetched = None if lock else _fetched.get()
    if fetched and (rows := fetched.get((model, column, value))) is not None:
        return rows
    return _by_column(model, column, "NO KEY UPDATE" if lock else "").fetch([value])


def row_where(model: type[_Row], column: str, value: Any, *, lock: bool = False) -> _Row | None:
    return next(iter(rows_where(model, column, value, lock=lock)), None)


def refresh_and_lock(row: Model) -> None:
    """Inside a transaction. Unlike `refresh_from_db`, it keeps the related rows already loaded."""
    if (fresh := row_where(type(row), "id", row.pk, lock=True)) is None:
        raise ObjectDoesNotExist
    for field in row._meta.concrete_fields:
        setattr(row, field.attname, getattr(fresh, field.attname))


def refresh_and_lock_wholly(row: Model) -> None:
    """As `refresh_from_db` with `select_for_update`: nobody can add a row that refers to it."""
    if not (found := _by_column(type(row), "id", "UPDATE").fetch([row.pk])):
        raise row.DoesNotExist  # type: ignore[attr-defined]
    vars(row).update(vars(found[0]))


def built_once(build: Callable[..., QuerySet[Any, _Item]]) -> Callable[..., list[_Item]]:
    """For a function whose query, of whole rows or a `values_list`, always has the same shape.

    It gets a stand-in for each argument. The arguments are numbers, text or times.
    """

    @cache
    def reader(count: int) -> _Reader:
        return _Reader(build(*map(Blank, range(count))))

    return lambda *values: reader(len(values)).fetch(values)


@contextmanager
def fetched_together(*lookups: Lookup) -> Iterator[None]:
    """One query answers all these, for a block that writes nothing."""
    fetched = dict(_fetched.get() or {})
    if missing := [each for each in lookups if each not in fetched]:
        statement, readers = _union(tuple(each[:2] for each in missing))
        rows = statement.run([each[2] for each in missing]).fetchall()
        for at, (reader, columns) in enumerate(readers):
            fetched[missing[at]] = reader.read(sorted(row[columns] for row in rows if row[0] == at))
    token = _fetched.set(fetched)
    try:
        yield
    finally:
        _fetched.reset(token)


class _Reader:
    def __init__(self, rows: QuerySet[Any, Any], suffix: str = "") -> None:
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        text, parameters = compiler.as_sql()
        self.statement = Statement(text + suffix, parameters)
        self.columns: list[Any] = [each[0] for each in compiler.select]
        self._converters = [
            (at, _from_json if type(column.output_field) is JSONField else convert, column)
            for at, (converters, column) in compiler.get_converters(self.columns).items()
            for convert in converters
        ]
        self._model = rows.model if rows._iterable_class is ModelIterable else None
        self._names = [each.target.attname for each in self.columns] if self._model else []

    def fetch(self, values: Sequence[Any]) -> list[Any]:
        return self.read(self.statement.run(values).fetchall())

    def read(self, rows: list[Any]) -> list[Any]:
        if rows and self._converters:
            database, rows = connections[DEFAULT_DB_ALIAS], list(map(list, rows))
            for at, convert, column in self._converters:
                for row in rows:
                    if row[at] is not None:
                        row[at] = convert(row[at], column, database)
        return list(map(self._instance if self._model else tuple, rows))

    def _instance(self, values: Sequence[Any]) -> Any:
        """As unpickling makes one, in a fraction of the time of `from_db`."""
        row, state = object.__new__(self._model), ModelState()  # type: ignore[arg-type]
        state.adding, state.db = False, DEFAULT_DB_ALIAS
        vars(row).update(zip(self._names, values, strict=True), _state=state)
        return row


def _from_json(text: str, column: Any, database: Any) -> Any:
    """Most are empty."""
    return [] if text == "[]" else column.output_field.from_db_value(text, column, database)


@cache
def _by_column(model: type[Model], column: str, lock: str) -> _Reader:
    locks = lock and connection.features.has_select_for_update
    rows = model._default_manager.filter(**{column: Blank(0)}).order_by("pk")
    return _Reader(rows, f" FOR {lock}" if locks else "")


@cache
def _union(
    lookups: tuple[tuple[type[Model], str], ...],
) -> tuple[Statement, list[tuple[_Reader, slice]]]:
    """Each lookup has columns of its own, the primary key first, after one with its number."""
    readers = [
        _Reader(model._default_manager.filter(**{column: Blank(at)}).order_by())
        for at, (model, column) in enumerate(lookups)
    ]
    null = "CAST(NULL AS {})" if connection.vendor == "postgresql" else "NULL"
    nulls = [
        null.format(column.target.cast_db_type(connection))
        for reader in readers
        for column in reader.columns
    ]
    parts, spans, end = [], [], 0
    for at, reader in enumerate(readers):
        assert reader.columns[0].target.primary_key
        start, end = end, end + len(reader.columns)
        columns = ", ".join([str(at), *nulls[:start], "part.*", *nulls[end:]])
        parts.append(f"SELECT {columns} FROM ({reader.statement.text}) part")
        spans.append((reader, slice(1 + start, 1 + end)))
    parameters = [each for reader in readers for each in reader.statement.parameters]
    return Statement(" UNION ALL ".join(parts), parameters), spans

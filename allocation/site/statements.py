"""Statements that are built once and run many times, for what every student's request does.

The ORM takes several times as long to build a small query as the database takes to answer it.
`lookups` reads with these. The writes here send no signal and cascade to nothing.
"""

import sqlite3
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, connections
from django.db.models import Expression, Field, Model
from django.db.models.constants import OnConflict
from django.db.models.sql import DeleteQuery, Query, UpdateQuery

_FEW_ROWS = 12
_BATCH = 500


class Blank(Expression):
    """Stands in a query for the value at this position among those that it is run with."""

    def __init__(self, position: int) -> None:
        super().__init__(Field())
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class _SQLiteCursor(sqlite3.Cursor):
    def execute(self, query: str, params: Any = None) -> Any:
        """Django takes longer to find a long statement's placeholders than SQLite to run it."""
        return super().execute(_with_marks(query, len(params)), params)


class Statement(NamedTuple):
    text: str
    parameters: Sequence[Any]

    @classmethod
    def of(cls, query: Query) -> "Statement":
        return cls(*query.get_compiler(DEFAULT_DB_ALIAS).as_sql())

    def run(self, values: Sequence[Any]) -> Any:
        """Gives its cursor, which is good until it is run again."""
        database: Any = connections[DEFAULT_DB_ALIAS]
        filled = [
            values[each.position] if type(each) is Blank else each for each in self.parameters
        ]
        if database.vendor == "postgresql":
            cursor = database.cursor_for(self.text)
        else:
            database.ensure_connection()
            with database.wrap_database_errors:
                cursor = database._prepare_cursor(database.connection.cursor(_SQLiteCursor))
            adapt = database.ops.adapt_datetimefield_value
            filled = [adapt(each) if isinstance(each, datetime) else each for each in filled]
        cursor.execute(self.text, filled)
        return cursor


def insert(rows: Sequence[Model], *, ignore_conflicts: bool = False) -> None:
    """As `bulk_create`, but the rows may not learn their keys."""
    if len(rows) > _FEW_ROWS:
        type(rows[0])._base_manager.bulk_create(rows, _BATCH, ignore_conflicts)
    elif rows:
        _insert(rows, ignore_conflicts)


def insert_one(row: Model, *, ignore_conflicts: bool = False) -> bool:
    """Whether it went in."""
    return bool(_insert([row], ignore_conflicts))


def _insert(rows: Sequence[Model], ignores_conflicts: bool) -> int:
    database = connections[DEFAULT_DB_ALIAS]
    statement, fields = _inserting(type(rows[0]), len(rows), ignores_conflicts)
    values = [
        each.get_db_prep_save(each.pre_save(row, True), database) for row in rows for each in fields
    ]
    return int(statement.run(values).rowcount)


def save_fields(row: Model, *names: str) -> None:
    if not update_where(type(row), {"id": row.pk}, **{name: getattr(row, name) for name in names}):
        raise DatabaseError("The row to save has gone.")


def update_where(model: type[Model], conditions: Mapping[str, Any], **values: Any) -> int:
    """As `filter(**conditions).update(**values)`, for plain values and no condition on None."""
    database = connections[DEFAULT_DB_ALIAS]
    statement, fields = _updating(model, tuple(conditions), tuple(values))
    stored = [each.get_db_prep_save(values[name], database) for name, each in fields.items()]
    return int(statement.run([*conditions.values(), *stored]).rowcount)


def delete_where(model: type[Model], column: str, value: Any) -> None:
    _deleting(model, column).run([value])


@cache
def _with_marks(text: str, count: int) -> str:
    return text % (("?",) * count)


@cache
def _inserting(
    model: type[Model], count: int, ignores_conflicts: bool
) -> tuple[Statement, list[Any]]:
    meta, operations = model._meta, connection.ops
    fields: Any = [each for each in meta.concrete_fields if each is not meta.auto_field]
    conflict: Any = OnConflict.IGNORE if ignores_conflicts else None
    blanks = f"({', '.join(['%s'] * len(fields))})"
    text = (
        f"{operations.insert_statement(conflict)} {operations.quote_name(meta.db_table)} "
        f"({', '.join(operations.quote_name(each.column) for each in fields)}) "
        f"VALUES {', '.join([blanks] * count)} "
        f"{operations.on_conflict_suffix_sql(fields, conflict, [], [])}"
    )
    return Statement(text, list(map(Blank, range(len(fields) * count)))), fields


@cache
def _updating(
    model: type[Model], conditions: tuple[str, ...], names: tuple[str, ...]
) -> tuple[Statement, dict[str, Any]]:
    rows = model._default_manager.filter(**{name: Blank(at) for at, name in enumerate(conditions)})
    query: Any = rows.query.chain(UpdateQuery)
    query.add_update_values({name: Blank(at) for at, name in enumerate(names, len(conditions))})
    return Statement.of(query), {name: model._meta.get_field(name) for name in names}


@cache
def _deleting(model: type[Model], column: str) -> Statement:
    assert not model._meta.related_objects, "it would have to cascade"
    rows = model._default_manager.filter(**{column: Blank(0)})
    return Statement.of(rows.query.chain(DeleteQuery))

"""Noting the rows that a job changes in a copy, and writing just those to the live database."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass

from django.apps import apps
from django.db.models import AutoField


class ClashError(sqlite3.OperationalError):
    def __init__(self) -> None:
        super().__init__("a long job was not stored, because its rows changed meanwhile")


@dataclass(frozen=True)
class Table:
    """`main` is the copy, and `live` is attached to it. `old` has its rows as they first were."""

    name: str
    key: str
    columns: tuple[str, ...]
    belongs_to_rounds: bool
    """If not, as with accounts, another round's job may add the very same row."""
    counts_keys: bool

    def watch(self, copy: sqlite3.Connection) -> None:
        name, key = self.name, self.key
        # Rows past the last key are new, and need no noting one by one.
        last = self.last_key(copy)
        old, new = (f"{row}.{key} <= {last}" if last is not None else "1" for row in ("OLD", "NEW"))
        later = f"{key} > {last}" if last is not None else "0"
        keep_old = f"""WHEN {old} BEGIN INSERT INTO old_{name} SELECT {self._listed("OLD.")}
            WHERE NOT EXISTS (SELECT 1 FROM old_{name} WHERE {key} = OLD.{key})
            AND NOT EXISTS (SELECT 1 FROM added_{name} WHERE {key} = OLD.{key}); END"""
        copy.executescript(f"""
            CREATE TABLE old_{name} AS SELECT {self._listed()} FROM {name} WHERE 0;
            CREATE INDEX old_{name}_key ON old_{name} ({key});
            CREATE TABLE added_{name} AS SELECT {key} FROM {name} WHERE 0;
            CREATE INDEX added_{name}_key ON added_{name} ({key});
            CREATE TRIGGER {name}_updated AFTER UPDATE ON {name} {keep_old};
            CREATE TRIGGER {name}_deleted AFTER DELETE ON {name} {keep_old};
            CREATE TRIGGER {name}_added AFTER INSERT ON {name}
            WHEN {new} AND NOT EXISTS (SELECT 1 FROM old_{name} WHERE {key} = NEW.{key})
            BEGIN INSERT INTO added_{name} VALUES (NEW.{key}); END;
            CREATE VIEW later_{name} AS SELECT * FROM {name} WHERE {later};
        """)

    def last_key(self, copy: sqlite3.Connection) -> int | None:
        """None if its keys are not counted out."""
        found = copy.execute("SELECT seq FROM sqlite_sequence WHERE name = ?", [self.name])
        return next((last for (last,) in found), 0) if self.counts_keys else None

    def changes(self, copy: sqlite3.Connection) -> "Changes":
        name, key = self.name, self.key
        copy.execute(
            f"CREATE TABLE gone_{name} AS SELECT {key} FROM old_{name} "
            f"WHERE {key} NOT IN (SELECT {key} FROM main.{name}) ORDER BY {key}"
        )
        differing = ", ".join(f"max(o.{each} IS NOT n.{each})" for each in self.columns)
        found = copy.execute(f"SELECT {differing} FROM {self.old_and_new}").fetchone()
        loses, *gains = (
            copy.execute(f"SELECT 1 FROM {kind}_{name}").fetchone()
            for kind in ("gone", "added", "later")
        )
        changed = [each for each, differs in zip(self.columns, found, strict=True) if differs]
        return Changes(self, bool(loses), changed, any(gains))

    @property
    def old_and_new(self) -> str:
        name, key = self.name, self.key
        return f"old_{name} o CROSS JOIN main.{name} n ON n.{key} = o.{key}"

    def copy_rows(self, keys: str = "") -> str:
        """With no `keys`, those past the last key."""
        source = f"{self.name} WHERE {self.key} IN {keys}" if keys else f"later_{self.name}"
        verb = "INSERT" if self.belongs_to_rounds else "INSERT OR IGNORE"
        return (
            f"{verb} INTO live.{self.name} ({self._listed()}) "
            f"SELECT {self._listed()} FROM main.{source}"
        )

    def _listed(self, prefix: str = "") -> str:
        return ", ".join(f"{prefix}{each}" for each in self.columns)


@dataclass(frozen=True)
class Changes:
    table: Table
    loses_rows: bool
    columns: list[str]
    """Those that differ in some row that stays."""
    gains_rows: bool

    def __bool__(self) -> bool:
        return self.loses_rows or bool(self.columns) or self.gains_rows

    def write(self, copy: sqlite3.Connection) -> None:
        """Foreign keys are checked at the commit, so the order of the tables does not matter."""
        name, key = self.table.name, self.table.key
        if self.loses_rows:
            copy.execute(f"DELETE FROM live.{name} WHERE {key} IN main.gone_{name}")
        if self.columns:
            self._update(copy)
        if self.gains_rows:
            copy.execute(self.table.copy_rows(f"main.added_{name}"))
            copy.execute(self.table.copy_rows())

    def _update(self, copy: sqlite3.Connection) -> None:
        """Cell by cell, since a worker may have marked a message as sent meanwhile."""
        name, key, rows = self.table.name, self.table.key, self.table.old_and_new
        clash = " OR ".join(
            f"(o.{each} IS NOT n.{each} AND (l.{key} IS NULL OR l.{each} IS NOT o.{each}))"
            for each in self.columns
        )
        clashes = f"SELECT 1 FROM {rows} LEFT JOIN live.{name} l ON l.{key} = o.{key} WHERE {clash}"
        if copy.execute(clashes).fetchone():
            raise ClashError
        merged = ", ".join(
            f"CASE WHEN o.{each} IS n.{each} THEN l.{each} ELSE n.{each} END"
            for each in self.columns
        )
        staying = f"(SELECT o.{key} FROM {rows})"
        try:
            copy.execute(
                f"UPDATE live.{name} AS l SET ({', '.join(self.columns)}) = "
                f"(SELECT {merged} FROM {rows} WHERE o.{key} = l.{key}) WHERE {key} IN {staying}"
            )
        except sqlite3.IntegrityError:  # two rows swap a unique value, which no order allows
            copy.execute(f"DELETE FROM live.{name} WHERE {key} IN {staying}")
            copy.execute(self.table.copy_rows(staying))


def tables() -> Iterator[Table]:
    for model in apps.get_models(include_auto_created=True):
        meta = model._meta
        columns = tuple(f'"{field.column}"' for field in meta.concrete_fields)
        key, is_ours = f'"{meta.pk.column}"', meta.app_label == "allocation"
        yield Table(meta.db_table, key, columns, is_ours, isinstance(meta.pk, AutoField))

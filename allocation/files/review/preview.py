"""All that the preview shows, as JSON, so that a worker can prepare it for a page."""

import hashlib
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from allocation.domain.problems import Problem
from allocation.domain.round_data import RoundData
from allocation.domain.text import listed
from allocation.files.questions import OpenQuestion, Question
from allocation.files.reading import Reading
from allocation.files.review.changes import TableChanges, table_changes
from allocation.files.review.merging import Merge
from allocation.files.review.problem_lists import group_problems, write_problems

_MOST_PROBLEMS = 300
_MOST_RECORDS = 200
_MOST_FIELDS = 12
_MOST_IDS_OFFERED = 2_000
_LONGEST_VALUE = 200


def build_preview(before: RoundData, reading: Reading, merge: Merge | None) -> dict[str, Any]:
    """`merge` is None while there are errors or open questions."""
    problems, data = reading.problems, reading.data
    errors = [each for each in problems.errors if not isinstance(each, OpenQuestion)]
    changes = table_changes(before, merge.data, reading.in_files) if merge else []
    order = data.cohort_order
    return {
        "error_count": len(errors),
        "errors": _groups(errors),
        "warning_count": len(problems.warnings),
        "warnings": _groups(problems.warnings),
        "problems_csv": write_problems(problems).decode(),
        "questions": [_question(each) for each in reading.questions],
        "ids": {
            noun: _labels(getattr(data, f"{noun}s").values())
            for noun in {each.takes_any for each in reading.questions} - {""}
        },
        "tables": [asdict(table) for table in reading.tables],
        "students": [asdict(student) for student in reading.students],
        "decisions": [asdict(decision) for decision in merge.decisions] if merge else [],
        "changes": [_changes(table) for table in changes],
        "new_order": str(order or "nothing: all equal") if order != before.cohort_order else "",
        "has_order": order is not None,
        "is_ready": merge is not None,
        "changes_anything": merge is not None and merge.data != before,
        "summary": summary_of(changes),
        "digest": _digest(changes, data) if merge else "",
    }


def summary_of(changes: Iterable[TableChanges]) -> str:
    parts = []
    for table in changes:
        counts = {"added": table.added, "changed": table.changed, "removed": table.removed}
        if done := [f"{len(records):,} {verb}" for verb, records in counts.items() if records]:
            parts.append(f"{table.name}: {', '.join(done)}.")
    return " ".join(parts)


def _digest(changes: list[TableChanges], data: RoundData) -> str:
    """Of the difference alone, so that unrelated changes to a busy round do not refuse it."""
    digest = hashlib.sha256(repr((data.cohort_order, data.extra_columns)).encode())
    for table in changes:
        for record in (*table.added, *table.changed, *table.removed):
            digest.update(repr((table.name, record.id, sorted(record.fields))).encode())
    return digest.hexdigest()


def _groups(problems: list[Problem]) -> list[dict[str, str]]:
    return [
        {
            "where": group.problem.place.sheet or group.problem.place.file,
            "cells": listed(group.cells, 12),
            "message": group.problem.message,
            "remedy": group.problem.remedy,
        }
        for group in group_problems(problems)[:_MOST_PROBLEMS]
    ]


def _question(question: Question) -> dict[str, Any]:
    cells = [cell for cell in question.cells if cell]
    more = f" and {question.count - len(cells):,} more" if question.count > len(cells) > 0 else ""
    where = (question.place.file, question.place.sheet, ", ".join(cells) + more)
    return {
        "path": question.path,
        "text": question.text,
        "hint": question.hint,
        "where": ", ".join(filter(None, where)),
        "count": question.count,
        "options": list(question.options.items()),
        "answer": question.answer,
        "takes_any": question.takes_any,
    }


def _labels(records: Iterable[Any]) -> list[tuple[str, str]]:
    labels = [
        (each.id, getattr(each, "title", "") or getattr(each, "name", "")) for each in records
    ]
    return labels if len(labels) <= _MOST_IDS_OFFERED else []


def _changes(table: TableChanges) -> dict[str, Any]:
    return {
        "name": table.name,
        "unchanged": table.unchanged,
        "not_in_files": table.not_in_files,
        **{
            verb: {
                "count": len(records),
                "records": [
                    {
                        "id": record.id,
                        "fields": [
                            (each.field, each.before[:_LONGEST_VALUE], each.after[:_LONGEST_VALUE])
                            for each in record.fields[:_MOST_FIELDS]
                        ],
                        "more": max(0, len(record.fields) - _MOST_FIELDS),
                    }
                    for record in records[:_MOST_RECORDS]
                ],
            }
            for verb, records in (
                ("added", table.added),
                ("changed", table.changed),
                ("removed", table.removed),
            )
        },
    }

from typing import Any

from django.db import migrations, models


def freeze_afresh(apps: Any, schema_editor: Any) -> None:
    """A choice outside the student's programme used to count, and does in the stored snapshots.

    A run reuses the snapshot of its revision, so a round with such a choice needs a new one.
    """
    alias = schema_editor.connection.alias
    choices = apps.get_model("allocation", "Choice").objects.using(alias)
    rows = choices.values_list("student__round", "student__programme", "project__programmes")
    affected = {
        round_
        for round_, programme, open_to in rows.exclude(student__programme="").iterator()
        if open_to and programme.casefold() not in map(str.casefold, open_to)
    }
    rounds = apps.get_model("allocation", "Round").objects.using(alias)
    for pk in affected:
        rounds.filter(pk=pk).update(revision=models.F("revision") + 1)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0009_second_markers")]

    operations = [migrations.RunPython(freeze_afresh, migrations.RunPython.noop)]

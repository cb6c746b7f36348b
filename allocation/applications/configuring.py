"""The coordinator says what goes with an application."""

from collections.abc import Mapping

from allocation.common import audit
from allocation.common.locking import locked, record_new_list
from allocation.models import Round


def save_settings(round_: Round, values: Mapping[str, object]) -> None:
    with locked(round_):
        before = {name: getattr(round_, name) for name in values}
        if not (changes := audit.describe_changes(before, values)):
            return
        for name, value in values.items():
            setattr(round_, name, value)
        round_.save(update_fields=list(values))
        audit.log(round_, "Changed what goes with an application", changes)
        if round_.silence_declines != before["silence_declines"]:
            record_new_list(round_)

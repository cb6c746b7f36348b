"""A record's fields are described once, and the model and the forms keep in step."""

import pytest
from django.apps import apps

from allocation.domain.fields import own_fields_of
from allocation.domain.round_data import RECORD_TYPES
from allocation.domain.run_kinds import RunKind
from allocation.models import Run


@pytest.mark.parametrize("table", RECORD_TYPES)
def test_each_described_field_is_a_column_of_its_model(table):
    columns = {each.name for each in apps.get_model("allocation", table[:-1])._meta.concrete_fields}
    assert {field.name for field in own_fields_of(RECORD_TYPES[table])} <= columns


def test_a_run_of_an_unknown_kind_is_not_taken_for_another():
    assert len({kind.traits.label for kind in RunKind}) == len(RunKind)
    with pytest.raises(ValueError, match="teleport"):
        _ = Run(kind="teleport").traits

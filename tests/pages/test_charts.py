import re
from types import SimpleNamespace

import pytest

from allocation.templatetags.charts import choice_chart
from tests.online import find


@pytest.mark.parametrize(
    ("count", "cohort", "share"),
    [(8, 124, "6%"), (1, 8, "13%"), (1, 101, "<1%"), (0, 9, "0%"), (299, 300, ">99%")],
)
def test_a_share_is_rounded_once(count, cohort, share):
    others = dict.fromkeys(("not_chosen", "left_out", "lost_out", "made_no_choices"), ())
    report = SimpleNamespace(choice_counts={1: count}, student_count=cohort, **others)
    assert choice_chart(report)["bars"][0][2] == share


def test_more_demand_is_a_longer_bar_even_beyond_the_places(signed_in, round_):
    find(round_, "S1").choices.filter(project__code="P1").delete()
    round_.projects.update(places=1)
    page = signed_in.get(f"/rounds/{round_.pk}/online/demand/").text
    lengths = re.findall(r'class="lost" width="([\d.]+)%"', page)
    assert list(map(float, lengths[:3])) == [100, 50, 50]

"""Students who submit to a real server."""

from allocation.access import links
from allocation.domain import ordering
from allocation.domain.round_data import LecturerData, ProjectData, RoundData, StudentData
from allocation.models import Stage
from allocation.stages.scheduling import open_stage
from tests.cast import by_id, stored_round


def open_round(coordinator, students=3):
    data = RoundData(
        lecturers=by_id(LecturerData("L1", students)),
        projects=by_id(*(ProjectData(f"P{number}", "L1", students) for number in range(6))),
        students=by_id(*(StudentData(f"S{n}", email=f"s{n}@example.org") for n in range(students))),
    )
    round_ = stored_round(coordinator, data)
    open_stage(round_, Stage.Kind.CHOOSING, None)
    return round_


class Chooser:
    def __init__(self, site, student):
        self.student, self._browser = student, site.browser()
        self._projects = list(student.round.projects.values_list("pk", flat=True))
        self.acknowledged = self.sent = []
        assert self._browser.post(f"/go/{links.token_of(student)}/").status_code == 302

    def submit(self):
        """Another list each time: five of the six projects, turned one place further."""
        self._projects = [*self._projects[1:], self._projects[0]]
        bases = [ordering.encode([pk] for pk in each) for each in (self.acknowledged, self.sent)]
        self.sent = self._projects[:5]
        fields = {"list": ",".join(map(str, self.sent)), "base": bases, "change": "submit"}
        reply = self._browser.post(f"/student/{self.student.pk}/choices/", data=fields)
        if reply.status_code == 302:
            self.acknowledged = self.sent
        return reply

    @property
    def stored(self):
        return list(self.student.choices.values_list("project", flat=True))

"""One rush of students on one site, and what came of it."""

import math
import threading
import time
from collections import Counter
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from random import Random

from benchmarks.report import BenchmarkError
from benchmarks.web.browser import Browser
from benchmarks.web.sites import Site, site_with
from benchmarks.web.students import STATIC, Visit
from tests.servers import MailServer

_LIST_LENGTH = 5
_ALONE = 10  # students who come one at a time beforehand, as the baseline
_LEAST_ROUND = 1000  # students; with fewer, the exact run could end too soon
_ARRIVING = 0.9  # of the time; the rest is for the last arrival's visit
_PATIENCE_SECONDS = 120
_ENDLESS_RUN = {"method": "exact", "goal": "min-size", "time_limit": "600", "seed": "0"}


@dataclass(frozen=True)
class Rush:
    set_up: str
    students: int
    seconds: float
    edits: int
    mails: bool


@dataclass(frozen=True)
class Night:
    alone: list[Visit]
    visits: list[Visit]
    seconds: float
    """From the first arrival until the last receipt has been shown and mailed."""
    server_cpu: dict[str, float]
    """Seconds, by program."""
    own_cpu: float
    """The seconds of the visitors and their mail server."""
    errors: Counter[str]
    wrong_lists: int
    wrong_mail: int | None
    run_kept_going: bool

    @property
    def cpu_for_each(self) -> float:
        return sum(self.server_cpu.values()) / len(self.visits)

    @property
    def steps(self) -> list[str]:
        return list(dict.fromkeys(step for each in self.visits for step, _ in each.times))

    def slow_page(self, visits: list[Visit]) -> float:
        """The 95th percentile, without static files."""
        return percentile(times_of(visits, set(self.steps) - {STATIC}), 0.95)


def times_of(visits: list[Visit], steps: set[str]) -> list[float]:
    return sorted(seconds for each in visits for step, seconds in each.times if step in steps)


def percentile(times: list[float], share: float) -> float:
    return times[math.ceil(len(times) * share) - 1] if times else math.nan


def night_of(rush: Rush, code: Path) -> Night:
    with (
        MailServer() if rush.mails else nullcontext() as mail,
        site_with(rush.set_up, code, EMAIL_URL=mail.url if mail else "") as site,
    ):
        return _night(rush, site, mail)


def _night(rush: Rush, site: Site, mail: MailServer | None) -> Night:
    visitors = rush.students + _ALONE
    runs_page, projects, links = site.ask("open_round", max(_LEAST_ROUND, visitors))
    site.start()
    random, pause = Random(0), rush.seconds * (1 - _ARRIVING) / 2 / (rush.edits + 3)
    everyone = [
        Visit(student, link, random.sample(projects, _LIST_LENGTH), rush.edits, pause)
        for student, link in list(links.items())[:visitors]
    ]
    alone, visits = everyone[:_ALONE], everyone[_ALONE:]
    for visit in alone:
        visit.pause = 0
        visit.make(site.port)
    _start_run(site, runs_page)

    # Arrivals keep to their times however slow the server is, so that a queue is seen as one.
    threads = [threading.Thread(target=each.make, args=[site.port]) for each in visits]
    arrivals = sorted(random.uniform(0, rush.seconds * _ARRIVING) for _ in visits)
    before, own_before, start = site.cpu_seconds(), time.process_time(), time.perf_counter()
    for thread, arrival in zip(threads, arrivals, strict=True):
        time.sleep(max(0, start + arrival - time.perf_counter()))
        thread.start()
    for thread in threads:
        thread.join()
    if mail:
        _wait_for_mail(mail, sum(bool(each.receipt) for each in everyone))
    seconds, own_cpu = time.perf_counter() - start, time.process_time() - own_before
    server_cpu = {name: used - before[name] for name, used in site.cpu_seconds().items()}
    run_kept_going = site.ask("run_is_going")

    stored = site.ask("submissions")
    return Night(
        alone,
        visits,
        seconds,
        server_cpu,
        own_cpu,
        Counter([each.error for each in everyone if each.error] + site.logged_errors()),
        sum(stored.get(each.student) != (each.wanted, each.receipt) for each in everyone),
        _wrong_mail(mail, everyone) if mail else None,
        run_kept_going,
    )


def _start_run(site: Site, runs_page: str) -> None:
    with closing(Browser(site.port, site.ask("coordinator_cookies"))) as browser:
        browser.request(runs_page)
        browser.request(runs_page, _ENDLESS_RUN)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not site.ask("run_is_going"):
        if time.monotonic() > deadline:
            raise BenchmarkError("The exact run did not start. Try a quieter machine.")
        time.sleep(0.1)


def _wait_for_mail(mail: MailServer, expected: int) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while len(mail.messages) < expected and time.monotonic() < deadline:
        time.sleep(0.1)


def _wrong_mail(mail: MailServer, visits: list[Visit]) -> int:
    """How many students did not get exactly one message, with their own link and receipt."""
    texts = [message.get_content() for _, message in mail.messages]
    return sum(
        [each.receipt in text for text in texts if each.link in text] != [True] for each in visits
    )

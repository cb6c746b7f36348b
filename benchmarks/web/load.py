"""Deadline night, on loopback: every student signs in by their link, edits their list and submits
it within a minute, while an exact run is going.
"""

import argparse
import math
import threading
import time
from collections import Counter
from contextlib import closing, nullcontext
from dataclasses import dataclass
from random import Random

from benchmarks.arguments import count, duration
from benchmarks.report import BenchmarkError, Target, print_table, print_targets, progress
from benchmarks.web.browser import Browser
from benchmarks.web.sites import SET_UPS, Site, site_with
from benchmarks.web.students import STATIC, Visit
from tests.servers import MailServer

_AIM_SECONDS = 0.3
_LIST_LENGTH = 5
_ALONE = 10  # students who come one at a time beforehand, as the baseline
_LEAST_ROUND = 1000  # students; with fewer, the exact run could end too soon
_ARRIVING = 0.9  # of the time; the rest is for the last arrival's visit
_PATIENCE_SECONDS = 120
_ENDLESS_RUN = {"method": "exact", "goal": "min-size", "time_limit": "600", "seed": "0"}


@dataclass(frozen=True)
class Night:
    alone: list[Visit]
    visits: list[Visit]
    seconds: float
    errors: Counter[str]
    wrong_lists: int
    wrong_mail: int | None
    run_kept_going: bool


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--students", type=count, default=1000, help="who come in the rush")
    parser.add_argument("--seconds", type=duration, default=60, help="that the rush is to take")
    parser.add_argument("--edits", type=count, default=3, help="drafts that each student saves")
    parser.add_argument(
        "--set-ups", nargs="+", choices=SET_UPS, default=list(SET_UPS), help="to run"
    )
    parser.add_argument(
        "--mail", nargs="*", choices=SET_UPS, default=["postgresql"], help="that mail receipts"
    )


def run(options: argparse.Namespace) -> bool:
    rows, targets = [], []
    for set_up in options.set_ups:
        progress(name := SET_UPS[set_up])
        with (
            MailServer() if set_up in options.mail else nullcontext() as mail,
            site_with(set_up, EMAIL_URL=mail.url if mail else "") as site,
        ):
            night = _rush(site, mail, options)
        for step in dict.fromkeys(step for each in night.visits for step, _ in each.times):
            alone, rush = (_times(each, {step}) for each in (night.alone, night.visits))
            figures = (_rank(alone, 0.5), _rank(rush, 0.5), _rank(rush, 0.95), _rank(rush, 1))
            rows.append([name, step, f"{len(rush):,}", *map(_ms, figures)])
        targets += _judged(name, night, options.seconds)
    print_table(["Set-up", "Step", "Requests", "Alone", "Median", "95th", "Slowest"], rows)
    return print_targets(targets)


def _rush(site: Site, mail: MailServer | None, options: argparse.Namespace) -> Night:
    visitors = options.students + _ALONE
    runs_page, projects, links = site.ask("open_round", max(_LEAST_ROUND, visitors))
    site.start()
    random, pause = Random(0), options.seconds * (1 - _ARRIVING) / 2 / (options.edits + 3)
    everyone = [
        Visit(student, link, random.sample(projects, _LIST_LENGTH), options.edits, pause)
        for student, link in list(links.items())[:visitors]
    ]
    alone, visits = everyone[:_ALONE], everyone[_ALONE:]
    for visit in alone:
        visit.pause = 0
        visit.make(site.port)
    _start_run(site, runs_page)

    # Arrivals keep to their times however slow the server is, so that a queue is seen as one.
    threads = [threading.Thread(target=each.make, args=[site.port]) for each in visits]
    arrivals = sorted(random.uniform(0, options.seconds * _ARRIVING) for _ in visits)
    start = time.perf_counter()
    for thread, arrival in zip(threads, arrivals, strict=True):
        time.sleep(max(0, start + arrival - time.perf_counter()))
        thread.start()
    for thread in threads:
        thread.join()
    seconds, run_kept_going = time.perf_counter() - start, site.ask("run_is_going")

    stored = site.ask("submissions")
    return Night(
        alone,
        visits,
        seconds,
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


def _wrong_mail(mail: MailServer, visits: list[Visit]) -> int:
    """How many students did not get exactly one message, with their own link and receipt."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    expected = sum(bool(each.receipt) for each in visits)
    while len(mail.messages) < expected and time.monotonic() < deadline:
        time.sleep(0.1)
    texts = [message.get_content() for _, message in mail.messages]
    return sum(
        [each.receipt in text for text in texts if each.link in text] != [True] for each in visits
    )


def _judged(name: str, night: Night, allowed_seconds: float) -> list[Target]:
    steps = {step for each in night.visits for step, _ in each.times} - {STATIC}
    rush, alone = (_rank(_times(each, steps), 0.95) for each in (night.visits, night.alone))
    faults = {
        "errors": (night.errors.total(), "".join(f"; {e}" for e, _ in night.errors.most_common(3))),
        "lists lost or mixed up": (night.wrong_lists, ""),
        "receipts not mailed once": (night.wrong_mail, ""),
    }
    return [
        *(
            Target(what=f"{name}: {what}", measured=f"{n:,}{which}", must="none", must_met=not n)
            for what, (n, which) in faults.items()
            if n is not None
        ),
        Target(
            what=f"{name}: from the first arrival to the last receipt",
            measured=f"{night.seconds:.1f} s"
            + ("" if night.run_kept_going else "; the exact run had ended"),
            aim=f"{allowed_seconds:g} s, with the run going",
            aim_met=night.seconds <= allowed_seconds and night.run_kept_going,
        ),
        Target(
            what=f"{name}: 95th percentile, without static files",
            measured=f"{_ms(rush)}, {rush / alone:.1f} times a lone student’s",
            aim=f"under {_ms(_AIM_SECONDS)}",
            aim_met=rush < _AIM_SECONDS,
        ),
    ]


def _times(visits: list[Visit], steps: set[str]) -> list[float]:
    return sorted(seconds for each in visits for step, seconds in each.times if step in steps)


def _rank(times: list[float], share: float) -> float:
    return times[math.ceil(len(times) * share) - 1] if times else math.nan


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"

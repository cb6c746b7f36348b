"""How long does each of a coordinator's pages take, on a full round that is published?
Each is timed from a real server, by the clock, beside the sign-in page as a baseline.
"""

import argparse
from contextlib import closing
from statistics import median

from benchmarks.arguments import count
from benchmarks.report import Target, print_table, print_targets, progress
from benchmarks.web.browser import Browser, Reply
from benchmarks.web.sites import SET_UPS, site_with

_BASELINE = "sign-in page (baseline)"
_AIM_SECONDS = {1_000: 0.3, 10_000: 1.0}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--students", type=count, nargs="+", default=list(_AIM_SECONDS), help="10 or more"
    )
    parser.add_argument(
        "--set-ups", nargs="+", choices=SET_UPS, default=list(SET_UPS), help="to run"
    )
    parser.add_argument("--repeats", type=count, default=3, help="of a page; the median counts")
    parser.add_argument("--slowest", type=count, default=8, help="how many pages to list")


def run(options: argparse.Namespace) -> bool:
    columns, targets = {}, []
    for set_up in options.set_ups:
        for students in options.students:
            progress(heading := f"{SET_UPS[set_up]}, {students:,}")
            replies = _visit_everything(set_up, max(10, students), options.repeats)
            columns[heading] = {name: _typical(each) for name, each in replies.items()}
            targets.append(_judged(heading, replies, _AIM_SECONDS.get(students)))
    names = sorted(replies, key=lambda name: -max(each.get(name, 0) for each in columns.values()))
    pages = [name for name in names if replies[name][0].is_page and name != _BASELINE]
    downloads = [name for name in names if not replies[name][0].is_page]
    for kind, listed in (("Page", [*pages[: options.slowest], _BASELINE]), ("Download", downloads)):
        rows = [[name, *(_ms(each.get(name, 0)) for each in columns.values())] for name in listed]
        print_table([kind, *columns], rows)
    return print_targets(targets)


def _visit_everything(set_up: str, students: int, repeats: int) -> dict[str, list[Reply]]:
    """In turns, so that a busy spell on the machine does not fall on one page."""
    with site_with(set_up) as site:
        addresses = site.ask("full_round", students) | {_BASELINE: "/accounts/login/"}
        site.start()
        with (
            closing(Browser(site.port, site.ask("coordinator_cookies"))) as coordinator,
            closing(Browser(site.port)) as stranger,
        ):

            def visit(name: str) -> Reply:
                return (stranger if name == _BASELINE else coordinator).request(addresses[name])

            first = {name: visit(name) for name in addresses}
            replies = {name: [each] for name, each in first.items() if _should_show_something(each)}
            for name in [name for name in replies if first[name].is_page] * (repeats - 1):
                replies[name].append(visit(name))
    return replies


def _should_show_something(reply: Reply) -> bool:
    """Unless its route only takes a form, or reports progress on work that has ended."""
    return reply.status != 405 and (reply.status != 200 or bool(reply.text))


def _judged(heading: str, replies: dict[str, list[Reply]], aim: float | None) -> Target:
    failed = [name for name, each in replies.items() if any(one.status != 200 for one in each)]
    pages = {name: each for name, each in replies.items() if each[0].is_page and name != _BASELINE}
    times = sorted(map(_typical, pages.values()))
    first_visit = max(each[0].seconds for each in pages.values())
    measured = (
        f"median {_ms(median(times))}, slowest {_ms(times[-1])} "
        f"({times[-1] / _typical(replies[_BASELINE]):.0f} times the baseline); "
        f"slowest first visit {_ms(first_visit)}"
    )
    if aim and times[-1] >= aim:
        measured += f"; {sum(each >= aim for each in times)} over the aim"
    return Target(
        what=f"{heading}: {len(pages)} pages",
        measured=measured + "".join(f"; {name} failed" for name in failed),
        must="no error",
        must_met=not failed,
        aim=f"each under {_ms(aim)}" if aim else "",
        aim_met=aim is None or times[-1] < aim,
    )


def _typical(replies: list[Reply]) -> float:
    return median(each.seconds for each in replies)


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"

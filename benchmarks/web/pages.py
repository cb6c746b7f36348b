"""How long does each page take, on a full round that is published?

The rounds are version 0.1's own; the same with today's features (tags, programmes, sign-off,
statements, marks, second markers and a draft); and that with departments' rules as well. Each page
is timed from a real server, by the clock. In today's rounds, the first visit to each page comes
straight after a change to the round's data.
"""

import argparse
from contextlib import ExitStack, closing
from statistics import median

from benchmarks.arguments import count
from benchmarks.baselines.release import TODAY, first_release
from benchmarks.report import Target, print_table, print_targets, progress
from benchmarks.web.browser import Browser, Reply
from benchmarks.web.sites import SET_UPS, site_with

_BASELINE = "sign-in page (baseline)"
_ROUNDS = {"0.1": "0.1", "plain": "Today", "rules": "Today, with rules"}
_AIM_SECONDS = {1_000: 0.3, 10_000: 1.0}
_DOWNLOAD_AIM_SECONDS = {10_000: 2.0}

Visits = dict[str, list[Reply]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--students", type=count, nargs="+", default=list(_AIM_SECONDS), help="20 or more"
    )
    parser.add_argument(
        "--set-ups", nargs="+", choices=SET_UPS, default=list(SET_UPS), help="to run"
    )
    parser.add_argument(
        "--rounds", nargs="+", choices=_ROUNDS, default=list(_ROUNDS), help="to run"
    )
    parser.add_argument("--repeats", type=count, default=3, help="of a page; the median counts")
    parser.add_argument("--slowest", type=count, default=8, help="how many pages to list")


def run(options: argparse.Namespace) -> bool:
    targets = []
    for set_up in options.set_ups:
        for students in options.students:
            heading, columns = f"{SET_UPS[set_up]}, {students:,}", {}
            for kind in options.rounds:
                progress(what := f"{heading}, {_ROUNDS[kind]}")
                columns[kind] = _visit_everything(set_up, kind, max(20, students), options.repeats)
                targets += _judged(what, columns[kind], 0 if kind == "0.1" else students)
            print(f"{heading} students: the median, and in brackets the first visit.\n")
            _print_tables(columns, options.slowest)
    return print_targets(targets)


def _visit_everything(set_up: str, kind: str, students: int, repeats: int) -> Visits:
    """In turns, so that a busy spell on the machine does not fall on one page."""
    is_today = kind != "0.1"
    with site_with(set_up, TODAY if is_today else first_release()) as site, ExitStack() as stack:
        if is_today:
            addresses = site.ask("whole_round", students, kind == "rules", module="whole_rounds")
            cookies = site.ask("participants_cookies", module="whole_rounds")
        else:
            addresses, cookies = site.ask("full_round", students), {}
        addresses = addresses | {_BASELINE: "/accounts/login/"}
        cookies = cookies | {"/accounts/": {}, "/": site.ask("coordinator_cookies")}
        site.start()
        browsers = {
            start: stack.enter_context(closing(Browser(site.port, theirs)))
            for start, theirs in cookies.items()
        }

        def visit(name: str, *, after_a_change: bool = False) -> Reply:
            if after_a_change:
                site.ask("change_something", module="whole_rounds")
            start = next(each for each in browsers if addresses[name].startswith(each))
            return browsers[start].request(addresses[name])

        # An import's pages go before any change, which would send its preview back to the worker.
        importing = [name for name in addresses if "/import/" in addresses[name]]
        others = [name for name in addresses if name not in importing]
        replies: Visits = {}
        for names, changes in ((importing, False), (others, is_today)):
            first = {name: visit(name, after_a_change=changes) for name in names}
            shown = {name: [each] for name, each in first.items() if _should_show_something(each)}
            for name in [name for name in shown if first[name].is_page] * (repeats - 1):
                shown[name].append(visit(name))
            replies |= shown
    return replies


def _should_show_something(reply: Reply) -> bool:
    """Unless its route only takes a form, or reports progress on work that has ended."""
    return reply.status != 405 and (reply.status != 200 or bool(reply.text))


def _print_tables(columns: dict[str, Visits], slowest: int) -> None:
    """The slowest pages of each round, and every download."""
    pages: dict[str, None] = {}
    downloads: dict[str, None] = {}
    for replies in reversed(columns.values()):
        names = sorted(replies, key=lambda name: -_typical(replies[name]))
        pages |= dict.fromkeys([name for name in names if replies[name][0].is_page][:slowest])
        downloads |= dict.fromkeys(name for name in names if not replies[name][0].is_page)
    compared = ["Today over 0.1"] if {"0.1", "plain"} <= columns.keys() else []
    for kind, listed in (("Page", pages | {_BASELINE: None}), ("Download", downloads)):
        rows = [
            [name, *(_cell(each.get(name)) for each in columns.values())]
            + [_ratio(columns["plain"].get(name), columns["0.1"].get(name)) for _ in compared]
            for name in listed
        ]
        print_table([kind, *(_ROUNDS[each] for each in columns), *compared], rows)


def _cell(replies: list[Reply] | None) -> str:
    if not replies:
        return ""
    return _ms(_typical(replies)) + (f" ({_ms(replies[0].seconds)})" if replies[1:] else "")


def _ratio(today: list[Reply] | None, before: list[Reply] | None) -> str:
    return f"{_typical(today) / _typical(before):.2f}" if today and before else ""


def _judged(heading: str, replies: Visits, students: int) -> list[Target]:
    """A first visit must meet the aim too."""
    targets = []
    for noun, is_page, aims in (
        ("pages", True, _AIM_SECONDS),
        ("downloads", False, _DOWNLOAD_AIM_SECONDS),
    ):
        visits = {name: each for name, each in replies.items() if each[0].is_page == is_page}
        failed = [name for name, each in visits.items() if any(one.status != 200 for one in each)]
        visits.pop(_BASELINE, None)
        if not visits:
            continue
        times, aim = sorted(map(_typical, visits.values())), aims.get(students)
        measured = f"median {_ms(median(times))}, slowest {_ms(times[-1])}"
        if is_page:
            measured += f"; slowest first visit {_ms(max(v[0].seconds for v in visits.values()))}"
        over = [n for n, v in visits.items() if aim and max(_typical(v), v[0].seconds) >= aim]
        measured += f"; over the aim: {', '.join(f'`{name}`' for name in over)}" if over else ""
        targets.append(
            Target(
                what=f"{heading}: {len(visits)} {noun}",
                measured=measured + "".join(f"; {name} failed" for name in failed),
                must="no error",
                must_met=not failed,
                aim=f"each under {_ms(aim)}" if aim else "",
                aim_met=not over,
            )
        )
    return targets


def _typical(replies: list[Reply]) -> float:
    return median(each.seconds for each in replies)


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"

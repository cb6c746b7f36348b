"""Options that several benchmarks share."""

import argparse
import math
from pathlib import Path

from benchmarks.cases import PUBLIC_DATA


def count(text: str) -> int:
    if count_or_none(text) < 1:
        raise argparse.ArgumentTypeError("use 1 or more")
    return int(text)


def count_or_none(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def duration(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("use a number of seconds above 0")
    return float(text)


def add_seeds(parser: argparse.ArgumentParser, default: int) -> None:
    parser.add_argument(
        "--seeds", type=count, default=default, metavar="N", help="run seeds 0 to N - 1"
    )


def add_time_limit(parser: argparse.ArgumentParser, default: float) -> None:
    parser.add_argument(
        "--time-limit",
        type=duration,
        default=default,
        metavar="SECONDS",
        help="for each exact search, whether Placewell's, a baseline's or a peer's",
    )


def add_data(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, default=PUBLIC_DATA, metavar="FOLDER", help="holds the public data"
    )


def add_families(parser: argparse.ArgumentParser, choices: list[str]) -> None:
    parser.add_argument(
        "--families", nargs="+", choices=choices, default=choices, metavar="NAME", help="to run"
    )


def add_cases(parser: argparse.ArgumentParser, default: list[str]) -> None:
    parser.add_argument(
        "--cases",
        nargs="+",
        default=default,
        metavar="CASE",
        help="the paper's families, or files under --data such as wpi/2017-18.txt",
    )
    add_data(parser)

"""`python -m benchmarks NAME [options]`.

A benchmark is a module with `add_arguments(parser)` and `run(options)`. Its docstring is its
help, and `run` prints Markdown and returns whether every must was met.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from benchmarks.report import BenchmarkError, setting

# Name: summary. The module is `benchmarks.NAME`, with _ for -, and is imported only when run.
BENCHMARKS = {
    "scaling": "the approximation's time and memory, from 5,000 to 50,000 students",
    "paper": "the paper's five experiments, beside its values, with plots",
    "order": "how much the order of application changes the approximation's size",
    "compare": "Placewell beside baselines and other packages, on the same instances",
    "improved-size": "how near `improved` comes to the largest size, on SIZE, TIES and PREF",
    "wpi": "`improved` and `exact` on two real years with ties on both sides",
    "glasgow": "`improved` on eight real years in which no lecturer ranks",
    "exact-size": "the time `exact` takes to prove the size, against matchingproblems",
    "exact-choices": "the time `exact` takes to prove the choices, against the paper's model",
    "long-lists": "proofs of the size with 25 to 150 choices each (SCALP)",
    "large": "how near `exact` comes to its bound with 10,000 and 50,000 students",
    "extra-capacity": "the time taken to find the extra places that would place more",
    "imports": "the time and memory taken to preview, import and undo, in four layouts",
    "public-files": "whether three public data sets, read as published, give their known values",
    "load": "1,000 students submit within a minute, on SQLite and on PostgreSQL",
    "pages": "every coordinator's page with 1,000 and 10,000 students",
}


def main(arguments: Sequence[str]) -> int:
    listing = "\n".join(f"  {name:<18}{summary}" for name, summary in BENCHMARKS.items())
    chooser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        usage="%(prog)s NAME [options]",
        description=f"Run one benchmark and print its figures as Markdown.\n\n{listing}",
        epilog="NAME --help lists its options.\n"
        "Exit status: 0 if every must is met, 1 if one is missed, 2 if it could not be measured.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    chooser.add_argument("name", metavar="NAME", choices=BENCHMARKS, help="one of the above")
    name = chooser.parse_args(arguments[:1]).name

    benchmark = import_module(f"benchmarks.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(
        prog=f"{chooser.prog} {name}",
        description=benchmark.__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    benchmark.add_arguments(parser)
    options = parser.parse_args(arguments[1:])
    print(f"`{chooser.prog} {' '.join(arguments)}` on {setting()}.\n", flush=True)
    try:
        return 0 if benchmark.run(options) else 1
    except BenchmarkError as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

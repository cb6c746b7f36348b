"""The paper's experiments as SVG: its values are lines, and Placewell's are dots."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from allocation.solver import FAMILIES
from benchmarks.paper_samples import Sample
from benchmarks.paper_values import SCALABILITY, SIZES

_Experiments = Mapping[str, list[Sample]]

# What each experiment varies: the axis's label, and the field of the family.
_VARIED = {
    "SIZE": ("Students", "students"),
    "TIES": ("Probability of a tie", "student_ties"),
    "PREF": ("Choices per student", "max_choices"),
    "SCALS": ("Students", "students"),
    "SCALP": ("Choices per student", "max_choices"),
}
_COLOURS = {"largest": "#d55e00", "approximation": "#0072b2", "smallest": "#009e73"}


def plot_sizes(experiments: _Experiments, path: Path) -> None:
    with _panels(experiments, "Students placed (%)", path) as panels:
        for axes, steps, samples in panels:
            for kind, colour in _COLOURS.items():
                paper = [_share(each, SIZES[each.family], kind) for each in samples]
                axes.plot(steps, paper, color=colour, linewidth=1, label=f"{kind}, paper")
                if kind == "approximation":
                    ours = [_share(each, each, kind) for each in samples]
                elif all(each.exact for each in samples):
                    ours = [_share(each, each.exact, kind) for each in samples]
                else:
                    continue
                axes.plot(steps, ours, "o", color=colour, markersize=4, label=f"{kind}, Placewell")


def plot_times(experiments: _Experiments, path: Path) -> None:
    with _panels(experiments, "Approximation (seconds)", path) as panels:
        for axes, steps, samples in panels:
            paper = [SCALABILITY[each.family].approximation_seconds for each in samples]
            colour = _COLOURS["approximation"]
            axes.plot(steps, paper, color=colour, linewidth=1, label="paper, on its own hardware")
            axes.plot(steps, [each.seconds for each in samples], "o", c=colour, label="Placewell")
            axes.set_xticks(steps)
            axes.set_ylim(bottom=0)


def _share(sample: Sample, sizes: object, kind: str) -> float:
    return 100 * float(getattr(sizes, kind)) / FAMILIES[sample.family].students


@contextmanager
def _panels(
    experiments: _Experiments, measure: str, path: Path
) -> Iterator[list[tuple[Axes, list[float], list[Sample]]]]:
    """A labelled panel for each experiment, saved once the caller has drawn on them."""
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    panels = []
    for number, (experiment, samples) in enumerate(experiments.items(), start=1):
        label, field = _VARIED[experiment]
        axes = figure.add_subplot(1, len(experiments), number, title=experiment, xlabel=label)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e5e5e5")
        panels.append((axes, [getattr(FAMILIES[each.family], field) for each in samples], samples))
    yield panels
    first = figure.axes[0]
    first.set_ylabel(measure)
    handles, labels = first.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    # Text stays text, and the same figures give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "placewell"}):
        figure.savefig(path, metadata={"Date": None})

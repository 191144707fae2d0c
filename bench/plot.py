#!/usr/bin/env python3
"""Draw the figures of compare.py, read from standard input, as one SVG file. Needs matplotlib."""

import importlib
import json
import sys
from typing import Any

Rows = dict[str, dict[str, float]]


def plot_sizes(axes: Any, rows: Rows) -> None:
    for name, label in (("512 samples by n", "512 samples"), ("count by n", "count")):
        axes.loglog([int(n) for n in rows[name]], list(rows[name].values()), "o-", label=label)
    axes.set(xlabel="variables of random N 5 10", ylabel="seconds", title="Time against size")
    axes.legend()


def plot_peers(axes: Any, rows: Rows) -> None:
    pairs = [(f"{name}\n{peer}", figures["lllsat"], seconds)
             for name, figures in rows.items() if "lllsat" in figures and "/" not in name
             for peer, seconds in figures.items() if peer != "lllsat"]
    places = range(len(pairs))
    axes.barh([place - 0.2 for place in places], [pair[1] for pair in pairs], 0.4, label="lllsat")
    axes.barh([place + 0.2 for place in places], [pair[2] for pair in pairs], 0.4, label="peer")
    axes.set_yticks(places, [pair[0] for pair in pairs], fontsize=8)
    axes.set(xscale="log", xlabel="seconds", title="Time against the peers")
    axes.invert_yaxis()
    axes.legend()


def plot_field(axes: Any, rows: Rows) -> None:
    curves = {name.removeprefix("field/"): sorted(figures.values())
              for name, figures in rows.items() if name.startswith("field/")}
    end = max(times[-1] for times in curves.values())
    for tool, times in curves.items():
        axes.step([*times, end], [*range(1, len(times) + 1), len(times)], where="post", label=tool)
    axes.set(xscale="log", xlabel="processor seconds for each file", ylabel="files answered",
             title="Counts of public benchmarks")
    axes.legend()


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: plot.py OUTPUT.svg < FIGURES.json")
    # Imported by name, so that the type check gives one result with or without it installed.
    pyplot = importlib.import_module("matplotlib.pyplot")
    pyplot.rcParams["svg.fonttype"] = "none"
    rows = json.load(sys.stdin)
    panels = [plot for plot, needs in ((plot_sizes, "count by n"), (plot_peers, "count, n = 100"),
                                       (plot_field, "field/lllsat")) if needs in rows]
    if not panels:
        sys.exit("the figures hold nothing to draw")
    figure, axes = pyplot.subplots(1, len(panels), figsize=(5.5 * len(panels), 4),
                                   layout="constrained", squeeze=False)
    for plot, place in zip(panels, axes[0]):
        plot(place, rows)
    figure.savefig(sys.argv[1])


if __name__ == "__main__":
    main()

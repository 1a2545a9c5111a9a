"""A first look at results, with Matplotlib."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ._arguments import Complex, Real
from ._errors import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel: TypeAlias = Callable[["Axes"], None]

MOST_STATES = 12
MOST_IN_LEGEND = 10
# Columns whose names differ only in such an ending share a panel.
ENDING = re.compile(r"_(\d+|[yz]|re|im|[xyz]_m(in|ax))$")


@dataclass(frozen=True)
class Record:
    observables: dict[str, Real]
    snapshots: Complex | None
    frequencies: dict[str, Real]
    spectra: dict[str, Real]
    flux: dict[str, Real] | None


def solution(axes: dict[str, Real], state: Complex, record: Record) -> "Figure":
    panels: list[Panel] = [partial(_density, axes, state, "final density")]
    time = record.observables["time"]
    if record.snapshots is not None and len(axes) == 1 and len(time) > 1:
        panels.append(partial(_history, axes["x"], time, record.snapshots))
    groups: dict[str, dict[str, Real]] = {}
    for name, values in record.observables.items():
        if name != "time" and len(time) > 2:
            groups.setdefault(ENDING.sub("", name), {})[name] = values
    panels += [partial(_lines, "time", time, title, lines) for title, lines in groups.items()]
    for name, values in record.spectra.items():
        panels.append(partial(_spectrum, *list(record.frequencies.items())[-1], name, values))
    for kind in ("yield", "transmission"):
        if record.flux and f"{kind}_0" in record.flux:
            panels.append(partial(_flux, record.flux, kind))
    return _figure(panels)


def eigenstates(axes: dict[str, Real], energies: Real, states: Complex) -> "Figure":
    titles = [f"state {n}, energy {energy:.6g}" for n, energy in enumerate(energies[:MOST_STATES])]
    return _figure([partial(_density, axes, *pair) for pair in zip(states, titles, strict=False)])


def _figure(panels: list[Panel]) -> "Figure":
    columns = min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    pyplot = optional("matplotlib.pyplot", "plot")
    figure: Figure = pyplot.figure(figsize=(4.2 * columns, 3 * rows), layout="constrained")
    for number, draw in enumerate(panels, 1):
        draw(figure.add_subplot(rows, columns, number))
    return figure


def _density(axes: dict[str, Real], state: Complex, title: str, panel: "Axes") -> None:
    levels = np.abs(state.reshape(-1, *map(len, axes.values()))) ** 2
    if len(axes) == 1:
        _lines("x", axes["x"], title, {f"level {n}": d for n, d in enumerate(levels)}, panel)
        return
    density = levels.sum(axis=0)
    if "z" in axes:
        density, title = density.sum(axis=2) * (axes["z"][1] - axes["z"][0]), f"{title}, over all z"
    panel.figure.colorbar(panel.pcolormesh(axes["x"], axes["y"], density.T, rasterized=True))
    panel.set(title=title, xlabel="x", ylabel="y")


def _history(x: Real, time: Real, snapshots: Complex, panel: "Axes") -> None:
    density = (np.abs(snapshots.reshape(len(time), -1, len(x))) ** 2).sum(axis=1)
    panel.figure.colorbar(panel.pcolormesh(time, x, density.T, rasterized=True))
    panel.set(title="density", xlabel="time", ylabel="x")


def _lines(label: str, along: Real, title: str, lines: dict[str, Real], panel: "Axes") -> None:
    curves = [panel.plot(along, values)[0] for values in lines.values()]
    if 1 < len(lines) <= MOST_IN_LEGEND:
        panel.legend(curves, map(_verbatim, lines), fontsize="small")
    panel.set(
        title=_verbatim(title if len(lines) > 1 or label == "x" else next(iter(lines))),
        xlabel=label,
    )


def _spectrum(label: str, along: Real, name: str, values: Real, panel: "Axes") -> None:
    panel.plot(along, values)
    # An absorption spectrum can be negative.
    scale = "log" if (values > 0).all() else "linear"
    panel.set(title=f"spectrum of {_verbatim(name)}", xlabel=label, yscale=scale)
    if scale == "log" and values.size:
        # Round-off would otherwise take most of the height.
        panel.set_ylim(max(values.min(), 1e-16 * values.max()) / 3, 3 * values.max())


def _flux(flux: dict[str, Real], kind: str, panel: "Axes") -> None:
    """Curves are dashed where they cannot be trusted."""
    total = np.sum([values for name, values in flux.items() if name.startswith("yield")], axis=0)
    visible = np.flatnonzero(np.abs(total) >= 1e-4 * np.abs(total).max())
    shown = slice(visible[0], visible[-1] + 1)
    energy, is_trusted = flux["energy"][shown], flux["trusted"][shown] > 0
    levels = {name: values[shown] for name, values in flux.items() if name.startswith(kind)}
    trusted = {name: np.where(is_trusted, values, np.nan) for name, values in levels.items()}
    _lines("energy", energy, kind, trusted, panel)
    for line, values in zip(list(panel.lines), levels.values(), strict=True):
        panel.plot(energy, values, color=line.get_color(), linestyle="--", linewidth=0.8)


def _verbatim(name: str) -> str:
    """Matplotlib would read what stands between dollars as mathematics."""
    return name.replace("$", r"\$")

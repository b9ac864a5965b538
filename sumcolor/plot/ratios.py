"""The picture of a campaign: the ratio of each trial, and how the ratios are spread."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from sumcolor.model.arrays import Floats
from sumcolor.plot.canvas import BLUE, INK, ORANGE, RED, WIDTH, render

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BINS = 30


def ratio_picture(
    ratios: Sequence[float], guarantee: float | None, title: str, format: str
) -> bytes:
    """`ratios` are cost ÷ optimum, in the order of the trials."""
    values = np.array(ratios, dtype=float)
    limit = np.inf if guarantee is None else float(guarantee)

    def draw(figure: Figure) -> None:
        figure.set_size_inches(WIDTH, 4.4)
        left, right = figure.subplots(1, 2, width_ratios=(3, 2))
        _draw_trials(left, values, limit)
        _draw_spread(right, values[np.isfinite(values)], limit)

    return render(draw, title, format)


def _draw_trials(axes: Axes, ratios: Floats, limit: float) -> None:
    from matplotlib.ticker import MaxNLocator

    trials, above = np.arange(1, len(ratios) + 1), ratios > limit
    size, dense = np.clip(400 / np.sqrt(len(ratios) + 1), 3, 30), len(ratios) > 3_000
    for chosen, color, name in (~above, BLUE, "trial"), (above, RED, f"{above.sum():,} above it"):
        if chosen.any():
            points = trials[chosen], ratios[chosen]
            axes.scatter(
                *points, size, color, alpha=0.7, linewidths=0, label=name, rasterized=dense
            )
        if color == BLUE and np.isfinite(limit):
            axes.axhline(
                limit, color=INK, linestyle="--", linewidth=1, label=f"guarantee {limit:.4g}"
            )
    if len(ratios):
        worst = np.maximum.accumulate(ratios)
        axes.step(
            trials, worst, where="post", color=ORANGE, label=f"worst so far ({worst[-1]:.4g})"
        )
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=4)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="trial", ylabel="cost ÷ optimum", title=f"{len(ratios):,} decided trials")
    axes.grid(axis="y")


def _draw_spread(axes: Axes, ratios: Floats, limit: float) -> None:
    axes.set(xlabel="cost ÷ optimum", ylabel="trials")
    if not len(ratios):
        return
    edges = np.linspace(min(1, ratios.min()), max(1.03, ratios.max()), _BINS + 1).tolist()
    parts = [ratios[ratios <= limit], ratios[ratios > limit]]
    axes.hist(parts, edges, stacked=True, color=[BLUE, RED], rwidth=0.9)
    if limit <= edges[-1]:
        axes.axvline(limit, color=INK, linestyle="--", linewidth=1)
    # The rare high ratios matter most, and a linear scale would hide them.
    axes.set_yscale("log")
    axes.set_ylim(0.7, max(10, 1.3 * axes.dataLim.ymax))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_minor_formatter("")
    axes.set_title(f"Mean {ratios.mean():.4g}; optimal in {np.count_nonzero(ratios == 1):,}")
    axes.grid(axis="y")

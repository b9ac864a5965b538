"""What all pictures share: the style, the colors, and text that stays text."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sumcolor.model.arrays import Floats
from sumcolor.plot import require_matplotlib

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


WIDTH = 11.0  # inches
INK, FAINT = "#24292f", "#c4c9cf"
BLUE, ORANGE, RED = "#3b76b5", "#ee8a2b", "#d1403f"
DISTINCT = (
    BLUE,
    ORANGE,
    "#4ea15a",
    RED,
    "#9268b8",
    "#4fb8c4",
    "#e383b9",
    "#9a6b52",
    "#d9c13a",
    "#2d4a6b",
)

# What would make two drawings of one picture differ.
_STAMPS = {
    "svg": ("Date", "Creator"),
    "png": ("Software",),
    "pdf": ("Creator", "Producer", "CreationDate"),
}
_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "font.size": 9,
    "text.color": INK,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.edgecolor": "#8c959f",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ec",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "sumcolor",
}


def render(draw: Callable[[Figure], None], title: str, format: str) -> bytes:
    """Draw on a new figure, whatever the user's own matplotlib settings are."""
    require_matplotlib()
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(WIDTH, 6), layout="constrained")
        figure.suptitle(label(title, 115), x=0.008, ha="left", fontsize=12)
        draw(figure)
        stream = io.BytesIO()
        metadata = dict.fromkeys(_STAMPS[format])
        figure.savefig(stream, format=format, dpi=130, metadata=metadata)
    return stream.getvalue()


def label(name: object, most: int = 24) -> str:
    """A name on one line of at most this many characters. Long names keep both ends."""
    text = str(name)
    if len(text) > most:
        text = text[: most // 2] + "…" + text[len(text) - (most - 1) // 2 :]
    return "".join(char if char.isprintable() else "\ufffd" for char in text)


def amount(value: Any) -> str:
    """A cost or a weight, with its digits in groups."""
    return f"{int(value):,}" if value == int(value) and value < 10**18 else f"{float(value):,.12g}"


def rgb(colors: Sequence[str]) -> Floats:
    from matplotlib.colors import to_rgba_array

    return np.asarray(to_rgba_array(list(colors))[:, :3])


def ramp(steps: int) -> Floats:
    """Colors for values in order, from first to last."""
    from matplotlib import colormaps

    return np.asarray(colormaps["viridis"](np.linspace(0.08, 0.95, steps))[:, :3])


def ink_on(color: Floats) -> str:
    """A color for text that can be read on this one."""
    return INK if color @ [0.3, 0.59, 0.11] > 0.58 else "white"


def add_legend(axes: Axes, colors: Floats, names: Sequence[str], title: str) -> None:
    from matplotlib.patches import Patch

    patches = [Patch(color=color) for color in colors]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "alignment": "left"}
    legend = axes.legend(patches, ["name"] * len(names), title=title, handlelength=1, **place)
    # Set afterwards, because matplotlib leaves out a name that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)

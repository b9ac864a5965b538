"""The colorings of `counterexample.py` as a TikZ picture, to `\\input`. It needs no library."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from sumcolor.model.arrays import Ints
from sumcolor.model.instance import Instance
from sumcolor.plot.canvas import DISTINCT, FAINT, label
from sumcolor.plot.counterexample import Panel, bundles_in_words, job_marks, laid_out

# In centimetres. Two panels fit the text of an article.
_WIDTH, _HEIGHT, _GAP = 5.0, 4.5, 1.4
_FILLS = {code: f"sumcolor{number}" for number, code in enumerate((FAINT, *DISTINCT))}
_STYLES = r"""\begin{tikzpicture}[
  job/.style={draw, rounded corners=2mm, minimum size=4mm, inner sep=1.5pt, font=\scriptsize},
  joint/.style={circle, fill, inner sep=1.2pt},
  note/.style={rounded corners=1pt, inner sep=1.2pt, font=\scriptsize},
  every label/.style={font=\tiny, inner sep=1pt},
  caption/.style={below, font=\small, align=center, text width=6cm}]"""


def tikz_picture(instance: Instance, panels: Sequence[Panel], text: Callable[[str], str]) -> bytes:
    """`text` makes a user's words safe for LaTeX."""
    points, edges = laid_out(instance.problem)
    extent = np.maximum(np.ptp(points, axis=0), 1e-9)
    size = np.minimum((2.5 if instance.color == "edges" else 1.3) * extent, [_WIDTH, _HEIGHT])
    points = (points - points.min(axis=0)) / extent * size * [1, -1]
    lines = [r"% Needs \usepackage{tikz}.", _STYLES]
    lines += [rf"\definecolor{{{name}}}{{HTML}}{{{c[1:].upper()}}}" for c, name in _FILLS.items()]
    for number, (caption, coloring) in enumerate(panels):
        fills, notes = job_marks(instance, coloring)
        marks = [(_FILLS[fill], text(note)) for fill, note in zip(fills, notes, strict=True)]
        lines.append(rf"\begin{{scope}}[xshift={number * (_WIDTH + _GAP):g}cm]")
        for vertex, (x, y) in enumerate(points.tolist()):
            style, note = "joint", ""
            if instance.color == "vertices":
                style, note = f"job, fill={marks[vertex][0]}!45", marks[vertex][1]
            name = text(label(instance.vertex_ids[vertex], 12))
            place = f"(v{vertex}) at ({x:.2f}, {y:.2f})"
            lines.append(rf"  \node[{style}, label={{above:{{{name}}}}}] {place} {{{note}}};")
        lines += _edge_lines(edges, marks if instance.color == "edges" else None)
        below = f"({size[0] / 2:.2f}, {-size[1] - 0.4:.2f})"
        lines += [rf"  \node[caption] at {below} {{{text(caption)}}};", r"\end{scope}"]
    if remark := bundles_in_words(instance):
        under = "(current bounding box.south)"
        lines.append(rf"\node[caption, text width=11cm] at {under} {{{text(remark)}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", ""]).encode()


def _edge_lines(edges: Ints, marks: Sequence[tuple[str, str]] | None) -> Iterator[str]:
    """Parallel edges bend to alternate sides."""
    seen = Counter[tuple[int, int]]()
    for job, (u, v) in enumerate(np.sort(edges, axis=1).tolist()):
        if marks is None:
            yield rf"  \draw[gray] (v{u}) -- (v{v});"
            continue
        (fill, note), copy = marks[job], seen[u, v]
        seen[u, v] += 1
        way = f"to[bend left={40 * (-1) ** copy * ((copy + 1) // 2)}]"
        written = rf"node[note, fill={fill}!45, text=black] {{{note}}}"
        yield rf"  \draw[{fill}, very thick] (v{u}) {way} {written} (v{v});"

"""A table for a paper. It needs no package, and a user's text stays text."""

from __future__ import annotations

import re
from collections.abc import Sequence

_SPELLED = {
    **{sign: rf"\{sign}" for sign in "#$%&_{}"},
    # After the \\ that ends a row, [ and * would be read as its options. Pairs such as -- and
    # ?` would be joined into one sign.
    **{sign: f"{{{sign}}}" for sign in "[]*-`',"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_HARMLESS_ALONE = re.compile(r"(?<=\w)[-',](?=[\w ])")
# The letters that pdfLaTeX's default font encoding has, beside ASCII.
_ACCENTED = re.compile("[À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿĆćČčĎďĚěŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹ-ž×]")


def latex_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> bytes:
    r"""A `tabular`, to `\input`. Numbers are set right, and empty columns are left out.

    >>> print(latex_table(["name", "cost", "note"], [["a_1", 7, None]]).decode(), end="")
    \begin{tabular}{lr}
    \hline
    name & cost \\
    \hline
    a\_1 & 7 \\
    \hline
    \end{tabular}
    """
    filled = [[row[at] for row in rows if row[at] not in (None, "")] for at in range(len(header))]
    kept = [at for at, cells in enumerate(filled) if cells or not rows]
    sides = ("l" if any(isinstance(cell, str) for cell in filled[at]) else "r" for at in kept)

    def line(row: Sequence[object]) -> str:
        return " & ".join("" if row[at] is None else escaped(str(row[at])) for at in kept) + r" \\"

    head = [rf"\begin{{tabular}}{{{''.join(sides)}}}", r"\hline", line(header), r"\hline"]
    return "\n".join([*head, *map(line, rows), r"\hline", r"\end{tabular}", ""]).encode()


def escaped(text: str) -> str:
    """Text that LaTeX prints as it is. A sign that it would stop at is given by its number."""

    def spelled(at: int, sign: str) -> str:
        if _HARMLESS_ALONE.match(text, at) or _ACCENTED.match(sign):
            return sign
        return _SPELLED.get(sign, sign) if " " <= sign <= "~" else f"{{[}}U+{ord(sign):04X}{{]}}"

    return "".join(spelled(at, sign) for at, sign in enumerate(text))

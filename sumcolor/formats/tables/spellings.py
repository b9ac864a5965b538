"""Names typed into a table: "Bern" and "BERN" are one host."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from sumcolor.model.arrays import Ints
from sumcolor.model.values import in_order_of_appearance, shown, warn

_WHOLE = re.compile(r"\d+\.0+")


def unified(names: Sequence[str], *, in_pairs: bool = False) -> tuple[list[str], Ints]:
    """The distinct things that `names` mean, in their commonest spelling, and which each means.

    Spellings that differ only in case, spacing, Unicode form or a final full stop are one thing,
    as that can only make a schedule safer. So are 2.0 and 2. If the names come `in_pairs` and a
    pair holds two such, the table does tell them apart, and none are joined.
    """
    spellings, spelled = in_order_of_appearance(names)
    things, meanings = in_order_of_appearance(list(map(folded, spellings)))
    meant = meanings[spelled]
    if len(things) == len(spellings):
        return spellings, spelled
    if in_pairs and (meant[0::2] == meant[1::2]).any():
        return spellings, spelled
    by_use = np.argsort(-np.bincount(spelled), kind="stable")
    commonest = by_use[np.unique(meanings[by_use], return_index=True)[1]]
    odd = np.setdiff1d(by_use, commonest)
    first, usual = spellings[odd[0]], spellings[commonest[meanings[odd[0]]]]
    more = f", and likewise {len(odd) - 1:,} more spellings" * (len(odd) > 1)
    warn(f"took {shown(first)} to mean {shown(usual)}{more}")
    return [spellings[at] for at in commonest.tolist()], meant


def folded(name: str) -> str:
    if name.endswith("0") and _WHOLE.fullmatch(name):
        return name.partition(".")[0]
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")

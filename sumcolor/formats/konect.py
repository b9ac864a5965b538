"""KONECT networks: an edge list with a weight and a time, under a line such as `% bip unweighted`.

The two sides of a bipartite network are numbered apart, so they are named "left 1" and "right 1".
"""

from __future__ import annotations

import re

from sumcolor.formats.files import Source
from sumcolor.formats.named_graph import NamedGraph
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.values import warn

_BIPARTITE = re.compile(r"\s*%\s*bip\b")


def parse(source: Source, variant: Variant) -> Instance:
    graph = NamedGraph()
    left, right = ("left ", "right ") if _BIPARTITE.match(source.text) else ("", "")
    for number, fields in source.rows():
        if fields[0].startswith("%"):
            continue
        if not 2 <= len(fields) <= 4:
            cause = "expected 'FROM TO [WEIGHT [TIME]]'; is the file cut off?"
            raise InputError(cause, f"line {number}")
        graph.add_edge(left + fields[0], right + fields[1], number)
        if len(fields) > 2:
            graph.edges.set_on_last("weight", fields[2])
    if variant.color == "edges" and graph.edges.attributes:
        warn("the third column is read as the weight, and any time after it is ignored")
    return graph.instance(variant, declares_vertices=False)

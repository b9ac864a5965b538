"""Coflow traces, in the layout of the Facebook trace of Chowdhury and others.

The first line is `ports coflows`, and each other is `id arrival M mapper… R reducer:megabytes…`.
A flow is an edge from a port's input to a port's output, a color is a megabyte, and a coflow is
a bundle. A reducer's megabytes are split equally among the mappers. Arrivals are in
milliseconds, and become releases where a port's rate says how long a megabyte takes.
"""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from sumcolor.formats.choices import Choices
from sumcolor.formats.fields import number_or_text, whole_number
from sumcolor.formats.files import Source, at_line
from sumcolor.model import limits
from sumcolor.model.arrays import Ragged, ints, offsets_of
from sumcolor.model.draft import Bundles, Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.scalars import Number
from sumcolor.model.timescale import Timescale, length_text
from sumcolor.model.values import check_distinct, checked, exact_number, first_repeat, shown, warn
from sumcolor.model.windows import read_release, time_rows

_RATE = re.compile(
    r"(?P<number>\d{1,12}(\.\d{1,12})?) ?((?P<prefix>[MG])(B(/s|ps)?|(?P<bits>b(it)?(/s|ps))))?"
)


class Coflow(NamedTuple):
    name: str
    line: int
    arrival: Number
    mappers: list[int]
    reducers: list[int]
    # For each reducer, the megabytes that it takes from each mapper.
    shares: list[Fraction]


def parse(source: Source, choices: Choices) -> Instance:
    rate = None if choices.port_rate is None else _megabytes_a_second(choices.port_rate)
    ports, coflows = _read_trace(source)
    check_distinct([coflow.name for coflow in coflows], lambda at: f"line {coflows[at].line}")
    if rate is None and any(coflow.arrival for coflow in coflows):
        warn("ignored the arrival times: every coflow is ready at the start; see --port-rate")
    if any(share.denominator > 1 for coflow in coflows for share in coflow.shares):
        warn("rounded flows up to whole megabytes")
    draft = _draft(ports, coflows)
    if rate is None:
        return instance_from_draft(draft, choices)
    releases = checked(
        [coflow.arrival for coflow in coflows],
        lambda at: max(read_release(ceil(at * rate / 1000) if at >= 0 else floor(at)), default=0),
        lambda coflow: f"line {coflows[coflow].line}",
    )
    of_flows = np.repeat(releases, draft.bundles.members.sizes)
    draft.edges.constraints["release"] = time_rows(of_flows, 0)
    how_read = f"a color is a megabyte, which takes {length_text(1 / rate)}; arrivals are releases"
    instance = instance_from_draft(draft, choices)
    return replace(instance, timescale=Timescale(1 / rate, "s"), how_read=(how_read,))


def _megabytes_a_second(told: object) -> Fraction:
    match = _RATE.fullmatch(str(told).strip())
    rate = Fraction(match["number"]) if match else 0
    if not match or not rate:
        cause = f"expected megabytes a second, such as 128 or 1Gbps, not {shown(told)}"
        raise InputError(cause, "--port-rate")
    return Fraction(rate * (1000 if match["prefix"] == "G" else 1), 8 if match["bits"] else 1)


def _read_trace(source: Source) -> tuple[int, list[Coflow]]:
    rows = source.rows()
    number, header = next(rows, (1, []))
    with at_line(number):
        if len(header) != 2:
            raise InputError("a coflow trace starts with 'PORTS COFLOWS'")
        ports = whole_number(header[0], "the number of ports")
        declared = whole_number(header[1], "the number of coflows")
        limits.check_size(ports, limits.MAX_JOBS // 2, "ports")
        limits.check_size(declared, limits.MAX_JOBS, "coflows")
    coflows: list[Coflow] = []
    flows = 0
    for number, fields in rows:
        with at_line(number):
            if len(coflows) == declared:
                raise InputError(f"there are more coflows than the {declared:,} of the header")
            coflows.append(_coflow(fields, number, ports))
            flows += len(coflows[-1].mappers) * len(coflows[-1].reducers)
            limits.check_size(flows, limits.MAX_JOBS, "flows")
    if len(coflows) < declared:
        counts = f"the header declares {declared:,} coflows, but there are {len(coflows):,}"
        raise InputError(f"{counts}; is the file cut off?")
    return ports, coflows


def _coflow(fields: list[str], line: int, ports: int) -> Coflow:
    if len(fields) < 3 or len(fields) < 4 + whole_number(fields[2], "the number of mappers"):
        raise InputError("expected 'ID ARRIVAL M MAPPER… R REDUCER:MEGABYTES…'; is it cut off?")
    name, arrival, mapper_count, *rest = fields
    split = whole_number(mapper_count, "the number of mappers")
    mappers, loads = (
        _ports(rest[:split], ports),
        [load.partition(":") for load in rest[split + 1 :]],
    )
    if whole_number(rest[split], "the number of reducers") != len(loads):
        raise InputError(f"it declares {rest[split]} reducers, but lists {len(loads)}")
    reducers = _ports([port for port, _, _ in loads], ports)
    megabytes = [exact_number(number_or_text(size), "a reducer's load") for _, _, size in loads]
    if min(megabytes, default=0) < 0:
        raise InputError("a reducer's load must not be negative")
    if not mappers or not any(megabytes):
        raise InputError(f"the coflow {shown(name)} is empty")
    return Coflow(
        name,
        line,
        exact_number(number_or_text(arrival), "an arrival time"),
        mappers,
        [port for port, size in zip(reducers, megabytes, strict=True) if size],
        [Fraction(size, len(mappers)) for size in megabytes if size],
    )


def _ports(fields: list[str], count: int) -> list[int]:
    ports = [whole_number(field, "a port") for field in fields]
    if max(ports, default=-1) >= count:
        raise InputError(f"unknown port {shown(max(ports))}: the header allows 0 to {count - 1}")
    if len(set(ports)) < len(ports):
        raise InputError(f"port {ports[first_repeat(ports)[0]]} is repeated")
    return ports


def _draft(ports: int, coflows: list[Coflow]) -> Draft:
    names: list[str] = []
    demands: list[int] = []
    sources: list[int] = []
    targets: list[int] = []
    for coflow in coflows:
        reducers, sizes = list(map(str, coflow.reducers)), list(map(ceil, coflow.shares))
        for mapper in coflow.mappers:
            names += map(f"{coflow.name}:{mapper}-".__add__, reducers)
            demands += sizes
            sources += [mapper] * len(reducers)
            targets += coflow.reducers
    offsets = offsets_of([len(coflow.mappers) * len(coflow.reducers) for coflow in coflows])
    return Draft(
        vertices=Items([f"{side} {port}" for side in ("in", "out") for port in range(ports)]),
        ends=np.column_stack([ints(sources), ports + ints(targets)]),
        edges=Items(names, demands),
        bundles=Bundles([c.name for c in coflows], Ragged(offsets, ints(np.arange(len(names))))),
        variant=Variant(color="edges"),
    )

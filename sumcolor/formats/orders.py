"""Customer orders, or concurrent open shops: `machines orders` above a row for each order.

A row has the order's time on each machine, and 0 means none. Each such part is a job. The parts
on a machine are a clique, and those of an order are a bundle: they may run at the same time.
"""

from __future__ import annotations

import numpy as np

from sumcolor.formats.fields import whole_number
from sumcolor.formats.files import Source, at_line
from sumcolor.model import limits
from sumcolor.model.arrays import Ints, Ragged, ints
from sumcolor.model.draft import Bundles, Draft, Items, Variant, check_total_demand
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft


def parse(source: Source, variant: Variant) -> Instance:
    rows = source.rows()
    number, fields = next(rows, (1, []))
    with at_line(number):
        if len(fields) != 2:
            raise InputError("a file of orders starts with 'MACHINES ORDERS'")
        machines = whole_number(fields[0], "the number of machines")
        orders = whole_number(fields[1], "the number of orders")
        if not machines or not orders:
            raise InputError("there must be at least one machine and one order")
        limits.check_size(machines * orders, limits.MAX_JOBS, "parts")
    times: list[list[int]] = []
    for number, fields in rows:
        with at_line(number):
            if len(times) == orders:
                raise InputError(f"there is more after the {orders:,} orders of the header")
            if len(fields) != machines:
                expected = f"a time for each of {machines:,} machines"
                raise InputError(f"expected {expected}, not {len(fields):,} numbers")
            times.append([whole_number(field, "a time") for field in fields])
            check_total_demand(sum(times[-1]))
    if len(times) < orders:
        counts = f"the header declares {orders:,} orders, but there are {len(times):,} rows"
        raise InputError(f"{counts}; is the file cut off?")
    return instance_from_draft(_draft(ints(times)), variant)


def _draft(times: Ints) -> Draft:
    orders, machines = map(ints, np.nonzero(times))
    names = [f"O{o + 1}-M{m + 1}" for o, m in zip(orders.tolist(), machines.tolist(), strict=True)]
    parts = ints(np.arange(len(names)))
    by_order = Ragged.grouping(orders, parts, times.shape[0])
    by_machine = Ragged.grouping(machines, parts, times.shape[1])
    placed = np.flatnonzero(by_order.sizes)
    return Draft(
        vertices=Items(names, demands=times[orders, machines].tolist()),
        ends=ints([]).reshape(0, 2),
        cliques=by_machine.select(np.flatnonzero(by_machine.sizes > 1)),
        bundles=Bundles([f"O{order + 1}" for order in placed.tolist()], by_order.select(placed)),
        variant=Variant(preemptive=False),
    )

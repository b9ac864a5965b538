"""The clusters' prices and the tolls as they are tuned, and the exact bound that they give."""

from __future__ import annotations

import numpy as np

from sumcolor.engine.bounds.clusters.chains import Chains
from sumcolor.engine.bounds.clusters.exact import least_in_cluster
from sumcolor.engine.bounds.clusters.plan import Cluster
from sumcolor.engine.bounds.clusters.pools import Pools
from sumcolor.engine.bounds.clusters.soft import BARRED, Singles
from sumcolor.engine.bounds.clusters.tables import agree
from sumcolor.engine.bounds.clusters.tolls import fit_tolls
from sumcolor.engine.core.budget import ARRAY_STEP, Budget
from sumcolor.model import proof_clusters
from sumcolor.model.arrays import Ints, exact_dot, ints, offsets_of
from sumcolor.model.machines import Machines

# Whole prices stay below this, so that no sum of them passes 2^60.
_MOST_PRICE = 2**40


def _singles(*shape: int) -> Singles:
    return np.zeros(shape, dtype=np.float32)


class Agreement:
    """Every array of prices is in units of the `temperature`. The machines `tolled` have tolls."""

    def __init__(
        self,
        chains: Chains,
        machines: Machines,
        clusters: list[Cluster],
        tolled: Machines,
        pools: Pools | None,
        temperature: float,
    ) -> None:
        self.chains, self.machines, self.clusters = chains, machines, clusters
        self.tolled, self.pools, self.temperature = tolled, pools, temperature
        count, colors, states = chains.costs.shape
        self.offsets = offsets_of([len(cluster.members) for cluster in clusters]).tolist()
        self.costs = np.where(chains.too_late, BARRED, chains.costs / temperature).astype(
            np.float32
        )
        self.tolls = (chains.closed * BARRED).astype(np.float32)
        self.prices = _singles(self.offsets[-1], colors, states)
        self.machine_prices, self.class_prices = (
            _singles(len(tolled), colors),
            _singles(count, colors),
        )
        self._before: list[Singles] = []
        self._earliest = [cluster.earliest.astype(np.float32) for cluster in clusters]
        width = max((cluster.width for cluster in clusters), default=1)
        most = max((len(cluster.members) for cluster in clusters), default=1)
        self._tables = (
            _singles(width * colors),
            _singles(most + 4, width),
            _singles(most + 3, max(colors, most), states),
        )
        self._fitting = np.empty_like(self.costs), _singles(count, states), _singles(count)
        self._cluster_works = [cluster.work(chains.lengths) for cluster in clusters]
        self.cluster_work = sum(self._cluster_works) + 2e-9 * (self.prices.size + self.costs.size)
        self.toll_work = 5e-5 + 5e-10 * (self.prices.size + self.costs.size)
        if len(tolled) or pools is not None:
            self.toll_work += (
                2e-8 * exact_dot(chains.lengths, chains.horizons) + 1e-8 * count * colors
            )
            self.toll_work += 1e-8 * len(tolled.jobs.members) * colors + (
                pools.work if pools else 0
            )

    def fit_tolls(self, budget: Budget) -> None:
        budget.check(self.toll_work)
        chains, tolled, pools = self.chains, self.tolled, self.pools
        if len(tolled) or pools is not None:
            inside, worth = (
                (pools.inside, pools.worth) if pools else (_singles(1, 0, 1), _singles(1, 1))
            )
            fit_tolls.compiled(
                self.costs, self.tolls, chains.lengths, chains.horizons, chains.rigid,
                tolled.jobs.offsets, tolled.jobs.members, tolled.capacities, self.machine_prices,
                inside, self.class_prices, *self._fitting, worth,
            )  # fmt: skip
        if pools is not None:
            pools.renew(self.class_prices)

    def visit_clusters(self, momentum: float, budget: Budget) -> None:
        """One pass, from prices that have gone on by `momentum` times their last change."""
        budget.spend(self.cluster_work - sum(self._cluster_works))
        if momentum:
            now = [self.costs.copy(), self.prices.copy()]
            for array, before in zip((self.costs, self.prices), self._before, strict=False):
                array += np.float32(momentum) * (array - before)
            self._before = now
        chains, visit = self.chains, agree.compiled
        for index, cluster in enumerate(self.clusters):
            budget.spend(self._cluster_works[index])
            # All members move at once, so many of them must each move less.
            step = np.float32(min(0.45, 2 / len(cluster.members)))
            visit(
                self.costs, self.tolls, chains.lengths, chains.horizons, chains.rigid,
                cluster.members, cluster.sizes, cluster.loads is None, self._earliest[index],
                self.prices[self.offsets[index] : self.offsets[index + 1]], cluster.horizon, step,
                *self._tables,
            )  # fmt: skip

    def cool_to(self, temperature: float) -> None:
        factor, self.temperature = np.float32(self.temperature / temperature), temperature
        for array in (
            self.costs,
            self.tolls,
            self.prices,
            self.machine_prices,
            self.class_prices,
            *self._before,
        ):
            array *= factor

    def bound(
        self, scale: int, budget: Budget, certify: bool
    ) -> tuple[int, proof_clusters.Clusters | None]:
        """Round the prices to units of 1 / scale, and solve every part exactly."""
        chains, tolled = self.chains, self.tolled
        machine_prices, tolls = (
            self._whole(a, scale) for a in (self.machine_prices, self.class_prices)
        )
        proof = proof_clusters.Clusters(scale, [], [], [], chains.tick)
        total = -exact_dot(tolled.capacities, machine_prices.sum(axis=1))
        if self.pools is not None:
            total -= self.pools.dearest(tolls, budget)
            proof.classes = tolls.T[1:].tolist()
        np.add.at(tolls, tolled.jobs.members, machine_prices[tolled.jobs.owners])
        costs = chains.costs * scale
        budget.spend(
            2 * self.cluster_work + 5 * ARRAY_STEP * costs.size + 5e-5 * len(self.clusters)
        )
        for first, cluster in zip(self.offsets, self.clusters, strict=False):
            own = self.prices[first : first + len(cluster.members), : cluster.horizon + 1]
            prices = self._whole(own - own.min(axis=2, keepdims=True), scale)
            star = cluster.loads is None
            total += least_in_cluster.compiled(prices, cluster.sizes, cluster.earliest, star)
            merged = chains.lengths[cluster.members] - cluster.sizes
            seen = np.maximum(np.arange(costs.shape[2]) - merged[:, None], 0)[:, None]
            costs[cluster.members, : cluster.horizon + 1] -= np.take_along_axis(prices, seen, 2)
            if certify:
                tables = [
                    table[1:, :size].tolist()
                    for table, size in zip(prices, cluster.sizes, strict=True)
                ]
                name, terms = self.machines.name(cluster.machine), cluster.members.tolist()
                proof.clusters.append(proof_clusters.Cluster(name, star, terms, tables))
        proof.machines = [
            (tolled.name(m), row) for m, row in enumerate(machine_prices[:, 1:].tolist())
        ]
        total += chains.least(costs, tolls)
        return chains.base - (-total // scale), proof if certify else None

    def _whole(self, prices: Singles, scale: int) -> Ints:
        scaled = np.nan_to_num(prices.astype(float) * (self.temperature * scale))
        return ints(scaled.clip(0, _MOST_PRICE).round())

"""Whatever a proof holds, the checker never shows more than the enumerator's optimum."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product
from typing import get_args

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sumcolor.certify.check.proof import facts
from sumcolor.certify.check.proof.check import shown_bound
from sumcolor.model.color_classes import ColorClasses
from sumcolor.model.problem import Problem
from sumcolor.model.proof import (
    Certificate,
    ColorPrices,
    JobPrices,
    Loads,
    PriceRow,
    ProofError,
    WeightSplit,
)
from tests import enumerator
from tests.certify.check.proof.samples import SAMPLES, any_prices, machines_of, small_problems
from tests.strategies import problems

MUTANTS = 20
RANDOMS = st.randoms(use_true_random=True)


def optimum(problem):
    best = enumerator.optimum(problem)
    return math.inf if best is None else best


def shown_or_refused(problem, document):
    with suppress(ProofError, msgspec.ValidationError):
        return shown_bound(problem, msgspec.convert(document, Certificate))
    return 0


def mutate(document, rng):
    """Change one number, or drop, repeat or swap one item, anywhere in a parsed certificate."""
    places, stack = [], [document]
    while stack:
        holder = stack.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            places.append((holder, key))
            stack += [holder[key]] if isinstance(holder[key], list | dict) else []
    holder, key = rng.choice(places)
    if isinstance(value := holder[key], int) and rng.random() < 0.8:
        holder[key] = rng.choice([value + 1, value - 1, value * 2, value // 2, -value, 0, 1, 2])
    elif isinstance(holder, list):
        other = rng.randrange(len(holder))
        match rng.randrange(3):
            case 0:
                del holder[key]
            case 1:
                holder.insert(other, msgspec.json.decode(msgspec.json.encode(value)))
            case 2:
                holder[key], holder[other] = holder[other], value


def overclaims(problem, certificate, rng):
    """Whether a certificate that holds, or a mutant of it, passes the optimum of this instance
    or of an easier one."""
    text, best = msgspec.json.encode(certificate), optimum(problem)
    if shown_bound(problem, msgspec.json.decode(text, type=Certificate)) > best:
        return True
    for _ in range(MUTANTS):
        mutant = msgspec.json.decode(text)
        for _ in range(rng.randint(1, 3)):
            mutate(mutant, rng)
        if shown_or_refused(problem, mutant) > best:
            return True
    easier = rng.choice(
        [
            replace(problem, preemptive=True),
            replace(problem, concurrency=problem.concurrency * 2),
            replace(problem, constraints={}),
            replace(problem, edges=problem.edges[problem.color == "vertices" :]),
        ]
    )
    return shown_or_refused(easier, msgspec.json.decode(text)) > optimum(easier)


@pytest.mark.parametrize("kind", SAMPLES)
@given(data=st.data(), rng=RANDOMS)
def test_a_mutated_proof_never_shows_more_than_the_optimum(kind, data, rng):
    problem, certificate = data.draw(SAMPLES[kind])
    assert certificate.__struct_config__.tag == kind
    assert not overclaims(problem, certificate, rng)


def test_every_rule_has_its_mutants():
    assert {rule.__struct_config__.tag for rule in get_args(Certificate)} == set(SAMPLES)


PATH = Problem.of(4, [(0, 1)], weights=[9, 9, 9, 9])
SPLIT = WeightSplit.of_partition([[0, 1]])
LOADED = ColorPrices(1, [PriceRow(Loads([0, 1, 2, 3], [1] * 4), [1], [9])])


@pytest.mark.parametrize(
    ("certificate", "owner", "check", "careless"),
    [
        (SPLIT, facts.Conflicts, "_check_clique", lambda *_: None),
        (SPLIT, facts.Facts, "unshared", lambda self, *_: self.weights),
        (LOADED, ColorClasses, "heaviest", lambda *_: 1),
    ],
)
def test_the_mutants_expose_a_careless_checker(monkeypatch, certificate, owner, check, careless):
    def exposed():
        return any(overclaims(PATH, certificate, random.Random(seed)) for seed in range(30))

    assert not exposed()
    monkeypatch.setattr(owner, check, careless)
    assert exposed()


def color_sets(problem, job, last):
    colors = [c for low, high in problem.allowed[job] for c in range(low, min(high, last) + 1)]
    demand = int(problem.demands[job])
    sets = combinations(colors, demand)
    return [own for own in sets if problem.preemptive or own[-1] - own[0] == demand - 1]


@given(small_problems(max_jobs=3), st.data())
def test_prices_show_exactly_the_least_payments(problem, data):
    """Against the definition, color by color. No other test notices a bound that is too low."""
    rows = data.draw(any_prices(problem)).rows
    tolls, income = [[0] * 25 for _ in problem.demands], 0
    for row in rows:
        loads, capacity = load_and_capacity(problem, row.machine)
        for first, price, length in zip(row.colors, row.prices, row.lengths, strict=True):
            income += capacity * price * length
            for (job, load), color in product(loads.items(), range(first, first + length)):
                tolls[job][color] += load * price
    terms, seen, total = list(problem.terms), set(), 0
    waits = []
    for term, (jobs, weight) in enumerate(zip(terms, problem.term_weights.tolist(), strict=True)):
        if seen & set(jobs):
            return
        seen |= set(jobs)
        waits += [] if problem.objective == "color-sum" else [(term, jobs)]
        total += least_payment(problem, jobs, 2 * weight, tolls)
    total += sum(least_payment(problem, [job], 0, tolls) for job in set(range(len(tolls))) - seen)
    expected = total if total == math.inf else max(0, -((income - total) // 2))
    assert shown_bound(problem, ColorPrices(2, rows, waits=waits)) == expected


def least_payment(problem, jobs, weight, tolls):
    def own(job, colors):
        each = weight if problem.objective == "color-sum" else 0
        return sum(tolls[job][color] + each * color for color in colors)

    ways = [[(c[-1], own(job, c)) for c in color_sets(problem, job, 18)] for job in jobs]
    return min(
        (problem.objective != "color-sum") * weight * time
        + sum(min((cost for end, cost in row if end <= time), default=math.inf) for row in ways)
        for time in range(1, 19)
    )


def load_and_capacity(problem, machine):
    if isinstance(machine, int):
        return dict.fromkeys(problem.bundles[machine].tolist(), 1), int(
            problem.concurrency[machine]
        )
    if isinstance(machine, list):
        return dict.fromkeys(machine, 1), 1
    loads = dict(zip(machine.jobs, machine.loads, strict=True))
    return loads, max(sum(loads.get(job, 0) for job in chosen) for chosen in classes_of(problem))


@given(problems(objective="color-sum", max_jobs=4), st.data())
def test_any_job_prices_give_a_lower_bound(problem, data):
    by_job = [data.draw(st.integers(0, 12)) * weight for weight in problem.weights.tolist()]
    assert shown_bound(problem, JobPrices(2, by_job)) <= optimum(problem)


@given(problems(max_jobs=4), st.data())
def test_prices_never_refute_an_instance_without_windows(problem, data):
    price = data.draw(st.integers(1, 9))
    rows = [PriceRow(machine, [1], [price], [10**9]) for machine in machines_of(problem)]
    assert shown_bound(problem, ColorPrices(0, rows)) == 0


def classes_of(problem):
    limits = list(zip(problem.resources, problem.capacities, strict=True))
    count = problem.job_count
    subsets = ({j for j in range(count) if taken[j]} for taken in product([0, 1], repeat=count))
    return [jobs for jobs in subsets if all(len(jobs & set(own)) <= most for own, most in limits)]


@given(problems(max_jobs=7), st.data())
def test_the_branches_are_the_classes_that_no_eager_job_can_join(problem, data):
    jobs, classes = range(problem.job_count), classes_of(problem)
    eager = {job for job in jobs if problem.preemptive or problem.demands[job] == 1}
    running = data.draw(st.sampled_from(classes)) - eager
    expected = [
        sum(1 << job for job in chosen)
        for chosen in classes
        if chosen and running <= chosen and not any(chosen | {j} in classes for j in eager - chosen)
    ]
    found = ColorClasses(problem).next_classes(2 ** len(jobs) - 1, sum(1 << j for j in running))
    assert sorted(found) == sorted(expected)


@given(problems(max_jobs=8), st.lists(st.integers(0, 20), min_size=8, max_size=8))
def test_the_heaviest_class_is_found(problem, amounts):
    expected = max(sum(amounts[job] for job in chosen) for chosen in classes_of(problem))
    assert ColorClasses(problem).heaviest(dict(enumerate(amounts[: problem.job_count]))) == expected

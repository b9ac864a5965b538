"""Whatever a proof holds, the checker never shows more than the brute-force optimum."""

from contextlib import suppress
from dataclasses import replace
from itertools import combinations, product

import msgspec
import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from sumcolor.certify.check.proof import facts, prices
from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.engine.bounds.weight_split import offer_split_bound
from sumcolor.engine.core.task import Task
from sumcolor.engine.proofs import finish_tree, state_tree
from sumcolor.engine.search.first_fit import first_fit
from sumcolor.model.color_classes import ColorClasses
from sumcolor.model.problem import Problem
from sumcolor.model.proof import (
    Certificate,
    ColorPrices,
    JobPrices,
    PriceRow,
    Proof,
    ProofError,
)
from tests.oracle import optimum
from tests.strategies import problems

MUTANTS = 25
SEARCHES = {
    "weight-split": lambda task: offer_split_bound(task, rounds=10),
    "state-tree": state_tree.search,
    "finish-tree": finish_tree.search,
}


def shown(problem, certificate):
    """The verified bound, or 0 for a refusal. The claim and the fingerprint guard nothing here."""
    with suppress(ProofError, msgspec.ValidationError):
        certificate = msgspec.convert(certificate, Certificate)
        return verified_bound(problem, Proof.of(problem, 0, certificate))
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
                holder.insert(other, value)
            case 2:
                holder[key], holder[other] = holder[other], value


def overclaims(kind, problem, rng):
    """Whether some mutant of a real proof passes the optimum, here or on an easier instance."""
    if kind == "finish-tree":
        problem = replace(problem, preemptive=False).restricted_to(range(min(3, problem.job_count)))
    task = Task.of(problem)
    task.incumbent.offer(first_fit(problem, np.arange(problem.job_count)), "first fit")
    SEARCHES[kind](task)
    text, best = msgspec.json.encode(task.incumbent.certificate), optimum(problem)
    for _ in range(MUTANTS if task.incumbent.certificate else 0):
        mutant = msgspec.json.decode(text)
        for _ in range(rng.randint(1, 3)):
            mutate(mutant, rng)
        if shown(problem, mutant) > best:
            return True
    easier = [
        replace(problem, preemptive=True),
        replace(problem, concurrency=problem.concurrency * 2),
    ]
    if problem.color == "vertices":
        easier.append(replace(problem, edges=problem.edges[1:]))
    return any(shown(other, msgspec.json.decode(text)) > optimum(other) for other in easier)


RANDOMS = st.randoms(use_true_random=True)


@pytest.mark.parametrize("kind", SEARCHES)
@given(problem=problems(max_jobs=4), rng=RANDOMS)
def test_a_mutated_proof_never_shows_more_than_the_optimum(kind, problem, rng):
    assert not overclaims(kind, problem, rng)


@pytest.mark.parametrize(
    ("check", "careless"),
    [("_check_clique", lambda *_: None), ("unshared", lambda self, *_: [0] * len(self.terms))],
)
def test_the_mutants_expose_a_careless_checker(monkeypatch, check, careless):
    monkeypatch.setattr(facts.Facts, check, careless)
    find(
        st.tuples(problems(max_jobs=4), RANDOMS),
        lambda case: overclaims("weight-split", *case),
        settings=settings(max_examples=300, phases=[Phase.generate]),
    )


@given(problems(max_jobs=4), st.data())
def test_any_prices_give_a_lower_bound(problem, data):
    amounts = st.integers(0, 12)
    machines = [*problem.groups, *problem.limited_bundles.tolist()]
    rows = [
        PriceRow(machine, [1, 2, 3, 4], data.draw(st.lists(amounts, min_size=4, max_size=4)))
        for machine in machines
    ]
    by_job = [data.draw(amounts) * weight for weight in problem.weights.tolist()]
    assert shown(problem, ColorPrices(2, rows)) <= optimum(problem)
    assert shown(problem, JobPrices(2, by_job)) <= optimum(problem)


@pytest.mark.parametrize("objective", ["finish", "color-sum"])
@pytest.mark.parametrize("preemptive", [True, False])
@given(tolls=st.lists(st.integers(0, 9), min_size=6, max_size=6), demand=st.integers(1, 4))
def test_a_job_pays_for_its_cheapest_color_set(objective, preemptive, tolls, demand):
    known = facts.Facts(Problem.of(1, objective=objective, preemptive=preemptive))
    value = sum if objective == "color-sum" else max
    expected = [
        min(
            2 * value(colors) + sum(tolls[color - 1] for color in colors)
            for colors in combinations(range(1, 7), demand)
            if colors[-1] == finish and (preemptive or colors[0] == finish - demand + 1)
        )
        for finish in range(demand, 7)
    ]
    assert list(prices._payments(known, demand, 2, [0, *tolls], demand)) == expected


def fits(problem, jobs):
    limits = zip(problem.resources, problem.capacities, strict=True)
    return all(len(jobs & set(members)) <= most for members, most in limits)


def subsets(count):
    return [{j for j in range(count) if taken[j]} for taken in product([0, 1], repeat=count)]


@given(problems(max_jobs=7), st.data())
def test_the_branches_are_the_classes_that_no_eager_job_can_join(problem, data):
    jobs = range(problem.job_count)
    eager = {job for job in jobs if problem.preemptive or problem.demands[job] == 1}
    classes = [chosen for chosen in subsets(problem.job_count) if fits(problem, chosen)]
    running = data.draw(st.sampled_from(classes)) - eager
    expected = [
        sum(1 << job for job in chosen)
        for chosen in classes
        if chosen and running <= chosen and not any(chosen | {j} in classes for j in eager - chosen)
    ]
    found = ColorClasses(problem).next_classes(2 ** len(jobs) - 1, sum(1 << j for j in running))
    assert sorted(found) == sorted(expected)


@given(problems(max_jobs=8, bundles="none"), st.lists(st.integers(0, 20), min_size=8, max_size=8))
def test_the_surplus_is_that_of_the_heaviest_independent_sets(problem, amounts):
    amounts, rates = amounts[: problem.job_count], (problem.demands + 1).tolist()
    classes = [chosen for chosen in subsets(problem.job_count) if fits(problem, chosen)]
    expected = sum(
        max(sum(amounts[job] - color * rates[job] for job in chosen) for chosen in classes)
        for color in range(1, 11)
    )
    assert ColorClasses(problem).total_surplus(amounts, rates) == expected

"""The checks of `sumcolor certify` and `sumcolor reduce`, as assertions."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import hypothesis
from hypothesis.errors import InvalidArgument

from sumcolor.batch.runs import files_under
from sumcolor.certify.campaign.own_code import Function
from sumcolor.certify.campaign.subject import DEFAULT_SECONDS, Subject
from sumcolor.certify.campaign.trial import try_on
from sumcolor.certify.research import check_reduction
from sumcolor.formats.files import FilePath
from sumcolor.formats.instance_json import write_instance
from sumcolor.formats.reading import read
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.reductions.writing import as_document


def assert_within_ratio(
    algorithm: Function | str,
    instance: Instance,
    ratio: float | Fraction | str | None = None,
    *,
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
    save_as: FilePath | None = None,
) -> Fraction | None:
    """Assert a proper coloring that costs at most `ratio` × optimum. Returns the ratio found.

    `algorithm` maps an instance to each job's colors, or names a built-in method. With no
    `ratio`, a function need only be proper, and a method is held to its own guarantee. An
    exception or a time-out fails too. Under Hypothesis, the search is steered toward high
    ratios, and `save_as` ends up holding the shrunk counterexample.

    >>> path = Instance.from_dict({"edges": [["a", "b"], ["b", "c"]]})
    >>> assert_within_ratio(lambda _: {"a": [2], "b": [1], "c": [2]}, path, 1.25)
    Fraction(5, 4)
    """
    __tracebackhide__ = True
    outcome = try_on(Subject.of(algorithm, ratio, seconds=time_limit, seed=seed), instance)
    if outcome.fault and save_as is not None:
        Path(save_as).parent.mkdir(parents=True, exist_ok=True)
        write_instance(save_as, instance)
    if outcome.verdict != "passed":
        small = len(instance.jobs) <= 30
        shown = f"Instance.from_dict({instance.to_dict()})" if small else repr(instance)
        raise AssertionError(f"{outcome.verdict}: {outcome.reason}\non {shown}")
    # Hypothesis refuses a target outside its tests, and a second one within a test.
    with suppress(InvalidArgument):
        hypothesis.target(float(outcome.ratio or 1), label="cost / optimum")
    return outcome.ratio


def replay(
    algorithm: Function | str,
    path: FilePath,
    ratio: float | Fraction | str | None = None,
    *,
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
) -> None:
    """`assert_within_ratio` on a saved instance, or on each one in a folder.

    A missing or empty folder raises `InputError`: a test of nothing must not pass.
    """
    __tracebackhide__ = True
    if not (files := files_under([Path(path)])):
        raise InputError("holds no instances", file=str(path))
    failures = []
    for file in files:
        try:
            assert_within_ratio(algorithm, read(file), ratio, time_limit=time_limit, seed=seed)
        except AssertionError as failure:
            failures.append(f"{file}: {failure}")
    if failures:
        raise AssertionError("\n".join(failures))


def assert_reduction(
    reduction: Function | str,
    kind: str | None = None,
    *,
    trials: int = 50,
    seed: int = 0,
    time_limit: float = 60.0,
) -> None:
    """Assert that source and target agree on `trials` small sources, half yes and half no.

    The arguments are those of `sumcolor.check_reduction`. A failure shows a shrunk source, and an
    undecided trial fails too.

    >>> assert_reduction("list-coloring-bipartite", trials=4)
    """
    __tracebackhide__ = True
    report = check_reduction(reduction, kind, trials=trials, seed=seed, time_limit=time_limit)
    if report.interrupted:
        raise KeyboardInterrupt
    if failed := report.counterexample or report.smallest("undecided"):
        raise AssertionError(f"{failed.verdict}: {failed.reason}\non {as_document(failed.source)}")

"""What `solve` prints for a reader."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from sumcolor.cli.output import gap, number, print_table, say
from sumcolor.model.coloring import ColorSet
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result

_JOBS_SHOWN = 30


def print_summary(instance: Instance, result: Result, saved_as: Path | None) -> None:
    """The answer and how it came about; then the first jobs, unless a file has them all."""
    where = [("written to", str(saved_as))] if saved_as else []
    reading = [("" if at else "read as", line) for at, line in enumerate(instance.how_read)]
    answer = [("status", result.status), *_answer(instance, result)]
    print_table([*answer, *_origin(result), *reading, *where])
    if result.coloring and not saved_as:
        say()
        # By number, as looking a name up would first index millions of them.
        first = enumerate(islice(instance.jobs, _JOBS_SHOWN))
        sets = ((job, ColorSet.from_intervals(result.coloring.numbered[at])) for at, job in first)
        if scale := instance.timescale:
            times = ((job, colors, scale.spans_text(colors.intervals)) for job, colors in sets)
            print_table([("job", "colors", "times"), *times])
        else:
            print_table([("job", "colors"), *sets])
        if (hidden := len(result.coloring) - _JOBS_SHOWN) > 0:
            say(f"and {hidden:,} more; -o FILE writes them all")


def _answer(instance: Instance, result: Result) -> Iterator[tuple[str, str]]:
    cost, bound = result.cost, result.lower_bound
    if result.threshold is not None:
        said = {True: "yes: a", False: "no: no", None: "undecided whether a"}[result.answer]
        yield "answer", f"{said} coloring costs at most {number(result.threshold)}"
    if result.conflict is not None:
        hidden = len(result.conflict) - _JOBS_SHOWN
        jobs = ", ".join(map(str, result.conflict[:_JOBS_SHOWN]))
        yield "conflict", jobs + (f" and {hidden:,} more" if hidden > 0 else "")
        yield "why", str(result.explanation)
        return
    if cost is None:
        yield "lower bound", number(bound)
    else:
        yield "cost", f"{number(cost)} ({instance.objective})"
        yield "lower bound", f"{number(bound)} (gap {gap(cost, bound)})"
    if flow := result.flow_time:
        least = f"at least {number(flow.lower_bound)}, gap {flow.gap:.2%}"
        yield "flow time", f"{number(flow.total)} ({least})"
    if result.details.get("proof_bound") is not None:
        yield "proof shows", str(result.details["proof_bound"])
    if result.guarantee is not None:
        yield "guarantee", f"at most {result.guarantee:.4g} × optimum"


def _origin(result: Result) -> Iterator[tuple[str, str]]:
    details = result.details
    coloring, bound = details.get("coloring_from", "none"), details.get("bound_from", "none")
    sources = f" (coloring: {coloring}; bound: {bound})" if result.conflict is None else ""
    yield "method", result.method + sources
    if details.get("verified"):
        yield "checked", "verified by the proof checker"
    elif result.status in ("optimal", "infeasible") or result.answer is False:
        hint = "; --proof writes a proof that can be checked" if result.proof is None else ""
        yield "rests on", f"{details.get('bound_from', result.method)}{hint}"
    if "proof_stopped" in details:
        yield "proof stopped", details["proof_stopped"]
    yield "time", f"{result.seconds:.2f} s"
    if result.status not in ("optimal", "infeasible") and "stopped" in details:
        yield "stopped", details["stopped"]
    if "cut_short" in details:
        yield "note", details["cut_short"]

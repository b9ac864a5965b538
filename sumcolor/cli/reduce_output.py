"""What `sumcolor reduce` prints and writes: of one source, and of a campaign."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from sumcolor.batch.saving import file_in
from sumcolor.certify.reductions.campaign import ReductionReport, Tried
from sumcolor.certify.reductions.check import ReductionCheck
from sumcolor.cli.output import note, print_json, print_table, say
from sumcolor.formats.files import write_atomically
from sumcolor.formats.solution import write_solution
from sumcolor.model.errors import InputError
from sumcolor.model.result import NamedColoring, Result
from sumcolor.reductions.reduction import Reduction
from sumcolor.reductions.writing import as_dimacs

ANSWERS = {True: "yes", False: "no", None: "undecided"}


def check_document(found: ReductionCheck, check: bool) -> dict[str, Any]:
    return {
        "reduction": found.reduction.name,
        "jobs": len(found.target.instance.jobs),
        "threshold": found.target.shown_threshold,
        "source_answer": found.source_answer,
        "target_answer": found.target_answer,
        "agree": found.agree if check else None,
        "decided_by": found.decided_by,
        "verified": found.proof is not None,
        "source_solution": None if found.decoded is None else found.source.named(found.decoded),
        "own_construction": found.reduction.ours,
        "faults": found.faults,
    }


def check_rows(found: ReductionCheck, check: bool, output: Path | None) -> list[tuple[str, str]]:
    reduction, instance = found.reduction, found.target.instance
    preemption = {True: ", preemptive", False: ", non-preemptive", None: ""}[reduction.preemptive]
    rows = [
        *_heading(reduction),
        ("jobs", f"{len(instance.jobs):,} ({instance.color}, {instance.objective}{preemption})"),
        ("threshold", str(found.target.shown_threshold)),
    ]
    if output:
        rows.append(("written to", str(output)))
    if found.promises_kept:
        rows.append(("shape", "; ".join(found.promises_kept)))
    if check or found.source_answer is not None:
        rows.append(("source", ANSWERS[found.source_answer]))
    if check:
        how = f" ({found.decided_by})" if found.decided_by else ""
        verified = ", verified by the proof checker" * (found.proof is not None)
        rows.append(("target", ANSWERS[found.target_answer] + how + verified))
        rows.append(("agree", ANSWERS[found.agree]))
    if found.decoded is not None:
        named = found.source.named(found.decoded)
        words = [f"{v}={color}" for v, color in named.items()] if isinstance(named, dict) else named
        rows.append((found.source.solution_name, " ".join(map(str, words))))
    return rows


def write_plot(path: Path, found: ReductionCheck) -> None:
    from sumcolor.plot import picture_format
    from sumcolor.plot.gadgets import gadget_picture

    target = found.target
    title = f"{found.reduction.name}: threshold {target.shown_threshold}"
    picture = gadget_picture(target.instance, target.gadgets, title, picture_format(path))
    write_atomically(path, picture)


def write_witness(path: Path, found: ReductionCheck, seconds: float) -> None:
    if found.witness is None:
        note(f"no witness is written: the source's answer is {ANSWERS[found.source_answer]}")
        return
    instance = found.target.instance
    cost, coloring = instance.problem.cost(found.witness), NamedColoring(instance, found.witness)
    details = {"reduction": found.reduction.name, "threshold": found.target.shown_threshold}
    write_solution(path, instance, Result(cost, 0, "witness", seconds, coloring, details=details))


def write_no_proof(path: Path, found: ReductionCheck) -> None:
    from sumcolor.formats.proof import write_proof

    if found.proof is not None:
        write_proof(path, found.proof)
    elif found.target_answer is False:
        note('no proof is written: the search found none that reaches the "no"')
    else:
        note(f"no proof is written: the target's answer is {ANSWERS[found.target_answer]}")


def put_out_campaign(report: ReductionReport, folder: Path, json: bool) -> None:
    found = report.counterexample
    saved = found and _saved(found, folder, report.reduction.name)
    if json:
        print_json(report.to_dict() | {"counterexample_file": saved and str(saved)})
        return
    print_table(
        [
            *_heading(report.reduction),
            ("trials", f"{report.trials:,} (yes: {report.yes:,}, no: {report.no:,})"),
            ("violations", f"{report.violations:,}"),
            ("undecided", f"{report.undecided:,}"),
        ]
    )
    if found:
        extent = "minimal" if report.minimal else "shrinking was cut short"
        _print_source(f"Counterexample{f', saved as {saved}' if saved else ''} ({extent})", found)
    if open_case := report.smallest("undecided"):
        _print_source("The smallest undecided source", open_case)


def _heading(reduction: Reduction) -> list[tuple[str, str]]:
    ours = [("not the paper's", reduction.ours)] if reduction.ours else []
    return [("reduction", f"{reduction.name} ({reduction.theorem})"), *ours]


def _saved(found: Tried, folder: Path, name: str) -> Path | None:
    suffix, text = as_dimacs(found.source)
    try:
        write_atomically(path := file_in(folder, name, suffix, text), text.encode())
    except InputError as error:
        note(f"warning: the counterexample was not saved: {error}")
        return None
    return path


def _print_source(heading: str, tried: Tried) -> None:
    for line in ("", heading, tried.reason, *as_dimacs(tried.source)[1].splitlines()):
        say(line)

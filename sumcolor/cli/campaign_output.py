"""Saving and printing what a campaign found."""

from __future__ import annotations

import math
import shlex
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from sumcolor.batch.saving import file_in
from sumcolor.certify.campaign.pictures import check_picture, draw_finding
from sumcolor.certify.campaign.report import Finding, Report, save_counterexample
from sumcolor.certify.campaign.subject import Subject
from sumcolor.certify.campaign.trial import TrialResult
from sumcolor.cli.many_runs import tally
from sumcolor.cli.output import note, number, print_json, print_table, say
from sumcolor.formats.files import write_atomically
from sumcolor.formats.instance_json import json_bytes, write_instance
from sumcolor.formats.solution import write_solution
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance
from sumcolor.model.result import Result, plain_number

_ROWS_SHOWN = 20
_JOBS_SHOWN = 40


@dataclass
class CampaignOutput:
    counterexamples: Path
    certificates: Path
    worst: Path | None
    plot: Path | None
    picture: Path | None
    _saved: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.plot:
            from sumcolor.plot import picture_format

            picture_format(self.plot)
        check_picture(self.picture)

    def save_certificate(self, name: str, result: Result) -> None:
        """The three files that `sumcolor verify FILE SOLUTION --proof PROOF` takes.

        The instance is among them because it may have come from a stream, or with overrides.
        """
        from sumcolor.formats.proof import write_proof

        assert result.coloring is not None
        kinds = "instance", "solution", "proof"
        files = {kind: str(file_in(self.certificates, name, f".{kind}.json")) for kind in kinds}
        write_instance(files["instance"], result.coloring.instance)
        write_solution(files["solution"], result.coloring.instance, result)
        assert result.proof is not None
        write_proof(files["proof"], result.proof)
        bound = plain_number(result.lower_bound)
        self._saved.append({"source": name, "verified_bound": bound, **files})

    def put_out(self, report: Report, subject: Subject, json: bool) -> None:
        found = report.counterexample
        saved = save_or_warn(self.counterexamples, report.name, found)
        if json:
            files = {"counterexample_file": saved and str(saved), "certificates": self._saved}
            print_json(report.to_dict() | files)
        else:
            self._print(report, saved)
        if self.worst and report.worst:
            write_instance(self.worst, report.worst.instance)
        if self.plot:
            _draw(self.plot, report)
        if self.picture:
            draw_or_warn(partial(draw_finding, self.picture, subject), found or report.worst)

    def _print(self, report: Report, saved: Path | None) -> None:
        print_table(_summary(report))
        if len(sources := report.by_source()) > 1:
            sources.sort(key=lambda row: (-row["violations"], -(row["worst_ratio"] or 0)))
            lines = [[_cell(value) for value in row.values()] for row in sources[:_ROWS_SHOWN]]
            say()
            print_table([[key.replace("_", " ") for key in sources[0]], *lines])
            if len(sources) > _ROWS_SHOWN:
                say(f"and {len(sources) - _ROWS_SHOWN:,} more; --json lists them all")
        for files in self._saved[:_ROWS_SHOWN]:
            say()
            say(f"{files['source']}: the optimum is at least {files['verified_bound']}. To check:")
            arguments = files["instance"], files["solution"], "--proof", files["proof"]
            say(f"  sumcolor verify {shlex.join(arguments)}")
        if report.counterexample:
            print_counterexample(report.counterexample, report.origin, saved)
        elif report.worst and report.worst_ratio != 1:
            say()
            say(f"The worst instance, from {report.worst.source}; --worst FILE writes it")
            _print_instance(report.worst.instance)
        if report.violations and not report.counterexample:
            say("The violation is in a journal of release 0.1.0, which does not hold its instance.")
        print_open_case(report.open_case)


def print_counterexample(found: Finding, origin: str, saved: Path | None) -> None:
    say()
    say(f"Counterexample{f', saved as {saved}' if saved else ''} ({origin})")
    say(found.outcome.reason)
    _print_instance(found.instance)


def print_open_case(found: Finding | None) -> None:
    if found is not None:
        say()
        say(f"The smallest undecided instance, from {found.source}: {found.outcome.reason}")
        _print_instance(found.instance)


def watcher(advance: Callable[[str, int, str], None]) -> Callable[[TrialResult], None]:
    """Passes each result on to the progress line, with the highest score so far."""
    highest, remark = -math.inf, ""

    def watch(result: TrialResult) -> None:
        nonlocal highest, remark
        if (score := result.score) is not None and score > highest:
            highest = score
            remark = f"; worst {'margin' if result.cost is None else 'ratio'} {score:.5g}"
        advance(result.verdict, 1, remark)

    return watch


def save_or_warn(folder: Path, name: str, found: Finding | None) -> Path | None:
    try:
        return None if found is None else save_counterexample(folder, name, found.instance)
    except InputError as error:
        note(f"warning: the counterexample was not saved: {error}")
        return None


def draw_or_warn(draw: Callable[[Finding], None], found: Finding | None) -> None:
    """A picture that cannot be made must not hide the verdict in the exit code."""
    try:
        if found is None:
            raise InputError("there is nothing to show")
        with redirect_stdout(sys.stderr):
            draw(found)
    except InputError as error:
        note(f"warning: no picture was drawn: {error}")


def _summary(report: Report) -> list[tuple[str, str]]:
    resumed = f", {report.resumed:,} from the journal" if report.resumed else ""
    rows = [
        ("method", report.name),
        ("trials", f"{report.trials:,} ({report.distinct:,} distinct{resumed})"),
        ("passed", f"{report.trials - report.violations - report.undecided:,}"),
        ("violations", f"{report.violations:,}"),
        ("undecided", f"{report.undecided:,}" + f" ({tally(report.doubts)})" * bool(report.doubts)),
        ("guarantee", _cell(report.guarantee) if report.guarantee else "none: only measured"),
    ]
    if report.worst and report.worst.outcome.ratio == report.worst_ratio:
        worst = report.worst.outcome
        against = "the optimum" if worst.exact else "the lower bound"
        values = f"cost {number(worst.cost or 0)}, {against} {number(worst.lower or 0)}"
        rows.append(
            ("worst ratio", f"{'at most ' * (not worst.exact)}{_cell(worst.ratio)} ({values})")
        )
    elif report.worst_ratio:
        rows.append(("worst ratio", _cell(report.worst_ratio)))
    if report.worst_own_ratio:
        rows.append(("before tidying", f"{_cell(report.worst_own_ratio)} at worst"))
    if spread := report.distribution():
        quantiles = ", ".join(f"{name} {_cell(spread[name])}" for name in ("median", "p90", "p99"))
        rows.append(("ratios", f"{spread['optimal_share']:.1%} optimal; {quantiles}"))
    if report.proof_steps:
        rows.append(("proof steps", f"{report.proof_steps:,} checked"))
    if phases := report.phase_trials:
        rows.append(("phases at work", ", ".join(f"{p}: {n:,}" for p, n in phases.items())))
    infeasible = f" ({report.infeasible:,} infeasible)" * bool(report.infeasible)
    rows.append(("optimum proved", f"{report.exact_trials:,}{infeasible}"))
    if report.oracles:
        rows.append(("oracles", tally(report.oracles)))
    return rows


def _cell(value: object) -> str:
    if isinstance(value, float | Fraction):
        return f"{float(value):.5g}"
    return "-" if value is None else str(value)


def _print_instance(instance: Instance) -> None:
    if len(instance.jobs) <= _JOBS_SHOWN:
        for line in json_bytes(instance.to_dict()).decode().splitlines():
            say(line)


def _draw(path: Path, report: Report) -> None:
    from sumcolor.plot import picture_format
    from sumcolor.plot.ratios import ratio_picture

    ratios = [float(ratio) for ratio in report.ratios]
    guarantee = None if report.guarantee is None else float(report.guarantee)
    write_atomically(path, ratio_picture(ratios, guarantee, report.name, picture_format(path)))

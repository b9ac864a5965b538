"""Which column of a job table plays which role, and which are ignored."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from operator import itemgetter

from sumcolor.formats.choices import Choices
from sumcolor.formats.tables.headings import Meaning, meanings, plain_heading, positions
from sumcolor.formats.tables.names import mentions_in
from sumcolor.formats.tables.numbers import Numbers
from sumcolor.formats.tables.sheet import Column, Sheet
from sumcolor.formats.tables.vocabulary import ENROLLED, LAST_RESORT, ROLES, UNIT_NAMES
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

WINDOW_ROLES = ("release", "deadline", "lateststart", "allowed")
NUMERIC_ROLES = ("duration", "weight", "bundleweight", "concurrency")
_UNIT_HEADINGS = ("weeks", "days", "hours", "hrs", "minutes", "mins", "seconds", "secs")
_ROW_LABELS = ("id", "name", "title")
_STEPS = ("operation", "op", "task")
_UNKNOWN = Meaning("unknown")


class Columns:
    """The columns in use by role, the most telling first, and the `ignored` ones."""

    def __init__(self, sheet: Sheet, choices: Choices) -> None:
        self.place = f"line {sheet.header_line}"
        self.by_role: defaultdict[str, list[Column]] = defaultdict(list)
        self.ignored: list[Column] = []
        self._check_told(sheet, choices)
        for at, meaning in enumerate(meanings(sheet.header, choices.columns)):
            column = sheet.column(at, meaning or _UNKNOWN)
            role = column.meaning.role
            if role in (*WINDOW_ROLES, "date") and column.cells and not any(column.cells):
                role = "ignore"
            if role not in ("unknown", "ignore"):
                self.by_role[role].append(column)
            elif column.heading or (at and any(column.cells)):
                self.ignored.append(column)
        self._choose_layout()
        self._choose_job()
        self._apply_units()
        for role in list(self.by_role):
            if role not in ("resources", "conflicts"):
                self._choose_one(role)
        if not any(role in self for role in WINDOW_ROLES):
            self.ignore(*self.all("date"))
        for column in chain(*self.by_role.values()) if sheet.name else ():
            column.check_values()
        numeric = [c.cells for role in (*NUMERIC_ROLES, *WINDOW_ROLES) for c in self.all(role)]
        self.numbers = Numbers(numeric, sheet.separator, choices.decimal, sheet.exact)

    def __contains__(self, role: str) -> bool:
        return bool(self.all(role))

    def __getitem__(self, role: str) -> Column:
        return self.by_role[role][0]

    def all(self, role: str) -> list[Column]:
        return list(self.by_role.get(role, ()))

    def ignore(self, *columns: Column) -> None:
        for column in columns:
            role = column.meaning.role
            self.by_role[role] = [other for other in self.by_role[role] if other is not column]
            self.ignored.append(column)

    def _check_told(self, sheet: Sheet, choices: Choices) -> None:
        for heading, role in choices.columns.items():
            if not positions(sheet.header, str(heading)):
                cause = f"there is no column {shown(heading)}, only {shown(sheet.header)}"
                if role != "ignore":
                    raise InputError(f"--column: {cause}", self.place)
                warn(f"--column: {cause}")

    def _choose_layout(self) -> None:
        """Either transfers between two hosts, or jobs with resources."""
        ends, needs = self.all("source") + self.all("target"), self.all("resources")
        has_ends = "source" in self and "target" in self
        sure_needs = [column for column in needs if column.meaning.unmistakable]
        sure_ends = {column.meaning.role for column in ends if column.meaning.unmistakable}
        if has_ends and sure_needs and len(sure_ends) == 2:
            raise InputError(
                "a table has either a source and a target, or resources, not both; give one kind "
                f"another role, as with {sure_needs[0].flag('ignore')} or {ends[0].flag('ignore')}",
                self.place,
            )
        if has_ends and not (sure_needs and "job" in self):
            labels = (column for column in self.all("job") if not column.meaning.unmistakable)
            self.ignore(*needs, *labels, *self.all("conflicts"))
            return
        self.ignore(*ends)
        weak = [c for c in needs if c.meaning.kind in LAST_RESORT and not c.meaning.told]
        if len(weak) < len(needs):
            self.ignore(*weak)
        # Beside `teacher_id`, `teacher_name` is a label, which namesakes may share.
        headings = {plain_heading(column.heading) for column in needs}
        for column in self.all("resources"):
            word = column.meaning.word
            is_label = plain_heading(column.heading) == f"{word}name" and f"{word}id" in headings
            if is_label and not column.meaning.told:
                self.ignore(column)

    def _choose_job(self) -> None:
        jobs, needs = self.all("job"), self.all("resources")
        events = [column for column in jobs if column.meaning.word not in _ROW_LABELS]
        if any(column.meaning.word in ENROLLED for column in needs) and any(
            len(set(column.cells)) < len(column.cells) for column in events
        ):
            # In `id,student,exam`, the id is the enrolment's.
            self.ignore(*(c for c in jobs if c.meaning.word in _ROW_LABELS and not c.meaning.told))
        if any(column.meaning.word in ENROLLED for column in needs):
            self._spread_lists()
        ranked = sorted(self.all("job"), key=lambda column: column.meaning.rank)
        steps = [column for column in ranked[1:] if column.meaning.word in _STEPS]
        if needs and steps and len(set(ranked[0].cells)) < len(ranked[0].cells):
            self.by_role["job"].remove(steps[0])
            steps[0].meaning = replace(steps[0].meaning, role="operation")
            self.by_role["operation"] = steps[:1]
        if any(column.meaning.kind == "teacher" for column in needs):
            # A school's class attends one lesson at a time.
            for column in sorted(self.all("job"), key=lambda column: column.meaning.rank)[1:]:
                if column.meaning.word == "class":
                    self.by_role["job"].remove(column)
                    column.meaning = replace(column.meaning, role="resources", kind="class")
                    self.by_role["resources"].append(column)

    def _spread_lists(self) -> None:
        """A student's row with several exams, in one cell or in several, becomes one for each."""
        best = min(self.all("job"), key=lambda column: column.meaning.rank, default=None)
        if best is None or best.meaning.word in _ROW_LABELS:
            return
        alike = [column for column in self.all("job") if column.meaning == best.meaning]
        separators = ";,|\n" if best.meaning.word.endswith("s") else ";|\n"
        if len(alike) == 1 and not any(mark in "".join(best.cells) for mark in separators + "["):
            return
        found = [mentions_in(column, separators) for column in alike]
        listed = sorted(
            (pair for own in found for pair in zip(own.rows.tolist(), own.names, strict=True)),
            key=itemgetter(0),
        )
        self.by_role["job"] = [c for c in self.all("job") if c is best or c not in alike]
        others = [column for column in chain(*self.by_role.values()) if column is not best]
        limits.check_size(len(listed) * len(others), 2 * limits.MAX_LINKS, "cells of enrolments")
        best.cells, best.lines = [name for _, name in listed], [best.lines[r] for r, _ in listed]
        for column in others:
            column.cells, column.lines = [column.cells[row] for row, _ in listed], best.lines

    def _apply_units(self) -> None:
        """A column of units belongs to the durations. Any other "unit" is a label."""
        durations = sorted(self.all("duration"), key=lambda column: column.meaning.rank)
        for column in self.all("unit"):
            if durations and {cell.lower() for cell in column.cells} <= {"", *UNIT_NAMES}:
                pairs = zip(durations[0].cells, column.cells, strict=True)
                durations[0].cells = [cell and f"{cell} {unit}".strip() for cell, unit in pairs]
            else:
                self.ignore(column)

    def _choose_one(self, role: str) -> None:
        """The most telling column for the role. Hours beside minutes stay together."""
        found = self.by_role[role] = sorted(self.all(role), key=lambda column: column.meaning.rank)
        if len(found) < 2:
            return
        best = found[0].meaning
        if role == "duration" and best.unit:
            words = _UNIT_HEADINGS if best.word in _UNIT_HEADINGS else (best.word,)
            parts = [
                column
                for column in found
                if (column.meaning.told if best.told else column.meaning.word in words)
            ]
            if len({column.meaning.unit for column in parts} - {None}) == len(parts):
                self.ignore(*(column for column in found if column not in parts))
                return
        rival = found[1].meaning
        # To drop the second of two limits would change the problem.
        if best.rank == rival.rank or (role in WINDOW_ROLES and not best.told):
            first, second = found[:2]
            raise InputError(
                f"both {shown(first.heading)} and {shown(second.heading)} could be the column "
                f"{role!r}; drop one, as with {second.flag('ignore')}",
                self.place,
            )
        self.ignore(*found[1:])

    def description(self) -> str:
        """Each role with its columns."""
        parts = []
        for role in ("job", "operation", "resources", *list(ROLES)[1:]):
            if headings := ", ".join(shown(column.heading) for column in self.all(role)):
                parts.append(f"{role}: {headings}")
        return "; ".join(parts)

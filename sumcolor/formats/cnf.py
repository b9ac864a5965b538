"""DIMACS CNF as it is found. Clauses are kept as written, in the file's order."""

from __future__ import annotations

from sumcolor.formats.fields import whole_number
from sumcolor.formats.files import FilePath, opened
from sumcolor.model import limits
from sumcolor.model.errors import InputError
from sumcolor.model.values import shown, warn

_HEADER = "'p cnf VARIABLES CLAUSES'"


def read_cnf(path: FilePath) -> list[list[int]]:
    """The clauses, as lists of literals. Raises `InputError`."""
    reader = _Reader()
    with opened(path) as source:
        for number, line in source.lines():
            fields = line.split()
            if fields[:1] == ["%"] and fields[1:] in ([], ["0"]):
                break  # SATLIB's ending; the 0 that follows is no empty clause
            if fields and fields[0][0] not in "cC#%":
                try:
                    reader.read_line(fields)
                except InputError as error:
                    raise InputError(error.cause, f"line {number}") from None
        return reader.finished()


class _Reader:
    def __init__(self) -> None:
        self.has_header = False
        self.variable_count = self.declared_clauses = self.field_count = 0
        self.clauses: list[list[int]] = []
        self.open_clause: list[int] = []

    def read_line(self, fields: list[str]) -> None:
        if fields[0].lower() == "p":
            self._read_header(fields[1:])
            return
        if not self.has_header:
            raise InputError(f"expected the header {_HEADER}, not {shown(fields[0])}")
        self.field_count += len(fields)
        limits.check_size(self.field_count, limits.MAX_LINKS, "literals and ends of clauses")
        for field in fields:
            if field == "c":
                break
            if literal := self._literal(field):
                self.open_clause.append(literal)
            else:
                self.clauses.append(self.open_clause)
                self.open_clause = []

    def _read_header(self, fields: list[str]) -> None:
        if self.has_header:
            raise InputError("there is a second header")
        if len(fields) != 3 or fields[0].lower() != "cnf":
            found = shown(" ".join(["p", *fields[:4]]))
            raise InputError(f"a formula's header must read {_HEADER}, not {found}")
        self.has_header = True
        self.variable_count = whole_number(fields[1], "the number of variables")
        self.declared_clauses = whole_number(fields[2], "the number of clauses")
        limits.check_size(self.variable_count, limits.MAX_JOBS, "variables")
        limits.check_size(self.declared_clauses, limits.MAX_JOBS, "clauses")

    def _literal(self, field: str) -> int:
        sign = -1 if field[0] in "-−" else 1
        try:
            variable = whole_number(field[1:] if sign < 0 else field, "a variable")
        except InputError:
            raise InputError(f"a literal must be an integer, not {shown(field)}") from None
        if variable > self.variable_count:
            raise InputError(
                f"unknown variable {shown(variable)}: the header allows 1 to {self.variable_count}"
            )
        return sign * variable

    def finished(self) -> list[list[int]]:
        if not self.has_header:
            raise InputError(f"there is no header {_HEADER}")
        clauses, declared = self.clauses, self.declared_clauses
        if self.open_clause:
            clauses.append(self.open_clause)
        counts = f"the header declares {declared:,} clauses, but there are {len(clauses):,}"
        if len(clauses) < declared:
            raise InputError(f"{counts}; is the file cut off, or does a clause lack its final 0?")
        if self.open_clause:
            warn("the last clause has no final 0; taking it as complete")
        if len(clauses) > declared and not any(clauses[declared:]):
            warn("ignored a 0 after the last clause that the header declares")
            return clauses[:declared]
        if len(clauses) > declared:
            warn(f"{counts}; reading them all")
        return clauses

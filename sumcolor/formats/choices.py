"""What a caller may say about how a file is to be read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Literal, get_args

from sumcolor.formats.files import FilePath
from sumcolor.model.draft import Variant
from sumcolor.model.errors import InputError
from sumcolor.model.scalars import Id
from sumcolor.model.values import shown, unknown

Rows = Literal["jobs", "enrolments", "operations"]
Remarks = Literal["drop", "keep"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]
FirstLine = Literal["edge", "heading", "sizes"]
_WORDS = {
    "rows": Rows,
    "remarks": Remarks,
    "decimal": DecimalMark,
    "date_order": DateOrder,
    "first_line": FirstLine,
}


@dataclass(frozen=True)
class Choices(Variant):
    """Each field is a flag and an argument of `read`. None leaves the choice to the file."""

    format: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | int | None = None
    rows: Rows | None = None
    separators: str | None = None
    remarks: Remarks | None = None
    decimal: DecimalMark | None = None
    time_step: str | timedelta | None = None
    origin: str | date | time | None = None
    date_order: DateOrder | None = None
    first_line: FirstLine | None = None
    port_rate: str | float | None = None
    closed: Sequence[str] = ()
    replan: FilePath | None = None
    keep: Sequence[Id] = ()
    now: str | int | date | time | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for key, words in _WORDS.items():
            if getattr(self, key) not in (None, *get_args(words)):
                raise InputError(unknown("value", getattr(self, key), get_args(words)), key)
        if not isinstance(self.columns, Mapping):
            cause = f"expected a mapping from heading to role, not {shown(self.columns)}"
            raise InputError(cause, "columns")
        if self.separators == "":
            raise InputError("give at least one character", "--separators")
        if (self.replan is None) != (not self.keep and self.now is None):
            raise InputError("--replan SOLUTION goes together with --keep JOB or --now TIME")

"""Exam timetabling in the Toronto layout: a `.stu` file has each student's exams on a line."""

from __future__ import annotations

import numpy as np

from sumcolor.formats.files import Source
from sumcolor.model import limits
from sumcolor.model.arrays import Ragged, ints
from sumcolor.model.draft import Draft, Items, Variant
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance, instance_from_draft
from sumcolor.model.values import shown


def parse(source: Source, variant: Variant) -> Instance:
    # By its number, each exam as it is first spelled.
    exams: dict[int, str] = {}
    students: dict[tuple[int, ...], None] = {}
    enrolments = 0
    for number, fields in source.rows():
        for field in fields:
            if not field.isdecimal() or len(field) > 9:
                advice = "for a student and an exam on each line, put 'student,exam' above a table"
                cause = f"expected the number of an exam, not {shown(field)}; {advice}"
                raise InputError(cause, f"line {number}")
            exams.setdefault(int(field), field)
        limits.check_size(enrolments := enrolments + len(fields), limits.MAX_LINKS, "enrolments")
        students[tuple(sorted(set(map(int, fields))))] = None
    numbers = ints(sorted(exams))
    listed = Ragged.of(students)
    groups = Ragged(listed.offsets, ints(np.searchsorted(numbers, listed.members)))
    pairs = groups.select(np.flatnonzero(groups.sizes == 2)).members.reshape(-1, 2)
    cliques = groups.select(np.flatnonzero(groups.sizes > 2))
    vertices = Items([exams[exam] for exam in numbers.tolist()])
    return instance_from_draft(Draft(vertices, pairs, cliques=cliques), variant)

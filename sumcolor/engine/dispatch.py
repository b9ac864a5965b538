"""`execute`, as the manual of release 0.1 has it: an old-style method, behind the gate."""

from __future__ import annotations

import importlib
from collections.abc import Callable

from sumcolor.engine import method
from sumcolor.engine.core.component import Method
from sumcolor.engine.core.task import Task
from sumcolor.engine.driver import drive
from sumcolor.engine.run import Run
from sumcolor.model.features import CLASSIC


def execute(row: method.Method, run: Run) -> None:
    """Such a method knows only the features of that release, and is refused any other."""

    class Adapted(Method):
        @property
        def code(self) -> Callable[[Task], None]:
            return lambda task: importlib.import_module(row.module).solve(run)

    drive(Adapted(row.name, module=row.module, handles=CLASSIC, options=row.options), run.task)

"""Finding and calling a user's own algorithm."""

from __future__ import annotations

import copy
import ctypes
import importlib
import operator
import sys
import sysconfig
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.threads import Worker
from sumcolor.model.claim import claim_from
from sumcolor.model.coloring import Coloring
from sumcolor.model.errors import InputError
from sumcolor.model.instance import Instance

Function = Callable[[Instance], Any]


class ImproperError(Exception):
    """What the algorithm returned is not a coloring of the instance."""


class RaisedError(Exception):
    """The algorithm raised an exception. The message has its type, text and place."""


def load(name: str) -> Function:
    """The function that `module:function` names. The current folder is searched first."""
    module, function_name = _module(name), name.rpartition(":")[2]
    try:
        function: Function = operator.attrgetter(function_name)(module)
    except AttributeError:
        origin = getattr(module, "__file__", module.__name__)
        raise InputError(f"has no function {function_name!r}", file=origin) from None
    if not callable(function):
        raise InputError(f"{name} is not a function")
    return function


def source_file(name: str) -> Path | None:
    """The file of the module in `module:function`, once both are known to exist."""
    load(name)
    file = getattr(_module(name), "__file__", None)
    return Path(file) if file else None


def _module(name: str) -> ModuleType:
    path = name.rpartition(":")[0]
    folder = Path.cwd()
    if path.endswith(".py"):
        folder, path = (folder / path).parent, Path(path).stem
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    try:
        return importlib.import_module(path)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {path!r}: {described(error)}") from None


def call(function: Function, instance: Instance, seconds: float) -> Coloring:
    """Raises `RaisedError`, `ImproperError`, or `OutOfTimeError` after `seconds`."""
    found: list[Coloring] = []
    # A copy, so that the function cannot change what it is judged on.
    task = Worker(lambda: found.append(_as_coloring(instance, function(copy.deepcopy(instance)))))
    try:
        task.join(min(seconds, threading.TIMEOUT_MAX))
    finally:
        if late := task.is_alive():
            _unwind(task)
    if late:
        raise OutOfTimeError
    try:
        task.raise_error()
    except (ImproperError, KeyboardInterrupt):
        raise
    except BaseException as error:
        raise RaisedError(described(error)) from error
    return found[0]


def described(error: BaseException) -> str:
    """One line: the type, the text, and the innermost place outside installed libraries."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    libraries = ("<", str(Path(__file__).parents[2]), sysconfig.get_path("stdlib"))
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if not frame.filename.startswith(libraries) and "site-packages" not in frame.filename:
            return f"{text} ({Path(frame.filename).name}, line {frame.lineno})"
    return text


def _unwind(task: Worker) -> None:
    """Raise SystemExit in the thread: the only way to stop Python code that never polls."""
    thread = ctypes.c_ulong(task.ident or 0)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(SystemExit))


def _as_coloring(instance: Instance, returned: object) -> Coloring:
    try:
        claim = claim_from(instance, returned)
    except InputError as error:
        raise ImproperError(str(error)) from None
    if claim.defect is not None:
        raise ImproperError(claim.defect)
    return claim.coloring

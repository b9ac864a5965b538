"""Finding and calling a user's own function: an algorithm, a generator, a claim or a reduction."""

from __future__ import annotations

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
from typing import Any, TypeVar

import numpy as np

from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.engine.core.threads import Worker
from sumcolor.model.errors import InputError

Function = Callable[..., Any]
Value = TypeVar("Value")


class ImproperError(Exception):
    """What the function returned is not what was asked for."""


class RaisedError(Exception):
    """The function raised an exception. The message has its type, text and place."""


def name_of(function: str | Function) -> str:
    if isinstance(function, str):
        return function
    return getattr(function, "__name__", type(function).__name__)


def load(name: str | Function) -> Function:
    """The function that `module:function` names. The current folder is searched first."""
    if not isinstance(name, str):
        return name
    module, function_name = _module(name), name.rpartition(":")[2]
    try:
        function: Function = operator.attrgetter(function_name)(module)
    except AttributeError:
        origin = getattr(module, "__file__", module.__name__)
        raise InputError(f"has no function {function_name!r}", file=origin) from None
    if not callable(function):
        raise InputError(f"{name} is not a function")
    return function


def source_file(name: str | Function) -> Path | None:
    """The file of the module in `module:function`, once both are known to exist."""
    if not isinstance(name, str):
        return None
    load(name)
    file = getattr(_module(name), "__file__", None)
    return Path(file) if file else None


def _module(name: str) -> ModuleType:
    path = name.rpartition(":")[0]
    if (loaded := sys.modules.get(path)) is not None:
        return loaded
    folder = Path.cwd()
    if path.endswith(".py"):
        folder, path = (folder / path).parent, Path(path).stem
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    try:
        return importlib.import_module(path)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {path!r}: {described(error)}") from None


def call(work: Callable[[], Value], seconds: float) -> Value:
    """Raises `RaisedError`, `ImproperError`, or `OutOfTimeError` after `seconds`."""
    found: list[Value] = []
    task = Worker(lambda: found.append(work()))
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
    if not found:  # it gave up, as the engine does
        raise OutOfTimeError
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


def copied(value: Any) -> Any:
    """What a function is given, so that it cannot change what it is judged on. Caches stay out."""
    if isinstance(value, np.ndarray | list):
        return value.copy()
    if isinstance(value, dict):
        return {key: copied(item) for key, item in value.items()}
    if (names := getattr(value, "__dataclass_fields__", None)) is None:
        return value
    twin = object.__new__(type(value))
    vars(twin).update({name: copied(getattr(value, name)) for name in names})
    return twin

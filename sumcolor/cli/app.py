"""The `sumcolor` command: finds the subcommands, and turns errors into exit codes."""

from __future__ import annotations

import importlib
import inspect
import os
import pkgutil
import platform
import sys
import threading
import warnings
from importlib.metadata import version
from typing import Annotated

import typer

from sumcolor.cli import commands
from sumcolor.cli.output import EXPECTED_FAULTS, ExitCode, described, note
from sumcolor.cli.rescue import report, rescue
from sumcolor.formats.files import WriteError, reason_of
from sumcolor.model.errors import InputWarning, SolverFaultError
from sumcolor.system.signals import termination_as_ctrl_c
from sumcolor.system.streams import guarded_streams, occupy_closed_descriptors, output_failure

_LISTED_FIRST = ("solve", "verify", "methods")


def build_app(asked: str = "") -> typer.Typer:
    """With the command that is `asked` for, or else with all, which takes longer."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    found = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [asked] if asked in found else dict.fromkeys([*_LISTED_FIRST, *found]):
        command = importlib.import_module(f"{commands.__name__}.{name}").command
        text = inspect.getdoc(command) or ""
        # A paragraph after \b is not wrapped, so the example can be copied.
        unwrapped = text.replace("\n\nExample:", "\n\n\b\nExample:")
        app.command(name, help=unwrapped, short_help=text.partition("\n\n")[0])(command)
    return app


def run(arguments: list[str], *, bugs_raise: bool = True) -> int:
    """Run one command line and return its exit code."""
    with guarded_streams(), termination_as_ctrl_c():
        try:
            code = _exit_code(arguments)
        except Exception as error:
            if bugs_raise:
                raise
            note(f"error: {described(error)}")
            code = ExitCode.CHECK_FAILED
        if failure := output_failure():
            note(f"error: standard output: cannot be written: {reason_of(failure)}")
            return code if code == ExitCode.INTERRUPTED else ExitCode.BAD_INPUT
        return code


def main() -> None:
    occupy_closed_descriptors()
    try:
        code = run(sys.argv[1:], bugs_raise=sys.flags.dev_mode)
    except KeyboardInterrupt:
        code = ExitCode.INTERRUPTED
    if any(thread.name.startswith("sumcolor") for thread in threading.enumerate()):
        # Shutting the interpreter down under a solver's thread can hang or crash.
        os._exit(code)
    sys.exit(code)


def _exit_code(arguments: list[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            build_app(*arguments[:1])(arguments, prog_name="sumcolor")
    except SystemExit as stop:
        return int(stop.code or 0)
    except SolverFaultError as error:
        note(f"internal check failed, so no result is given: {error}")
        return ExitCode.CHECK_FAILED
    except WriteError as error:
        note(f"error: {report(error, rescue(error))}")
        return ExitCode.BAD_INPUT
    except EXPECTED_FAULTS as error:
        note(f"error: {described(error)}")
        return ExitCode.BAD_INPUT
    except KeyboardInterrupt:
        return ExitCode.INTERRUPTED
    return ExitCode.DONE


def _print_versions(asked: bool) -> None:
    if asked:
        print(f"sumcolor {version('sumcolor')}\nPython {platform.python_version()}")
        for package in ("ortools", "python-sat", "numba"):
            try:
                print(package, version(package))
            except ModuleNotFoundError:
                print(package, "is not installed")
        raise typer.Exit


def _root(
    _: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_versions,
            is_eager=True,
            help="Show the versions of sumcolor and its solvers.",
        ),
    ] = False,
) -> None:
    """Minimum sum coloring: schedule conflicting jobs, with answers that can be checked.

    Example: sumcolor solve examples/transfers.json
    """

"""Describes the public interface of the sumcolor on the path, as flat facts.

A later release may add facts, but must keep those that `record.py` wrote into `golden/`.
"""

import inspect
import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pkgutil import resolve_name

import typer

from sumcolor.cli.app import build_app, run

FUNCTIONS = [
    *(f"sumcolor:{name}" for name in ("read", "from_networkx", "solve", "verify")),
    "sumcolor:cheapest_edge_coloring",
    "sumcolor:InputError",
    "sumcolor:Interrupted",
    "sumcolor:Progress",
    "sumcolor:Result",
    "sumcolor:Result.to_dict",
    *(f"sumcolor:Instance.{name}" for name in ("from_dict", "to_dict", "demand", "weight")),
    "sumcolor:Instance.neighbors",
    "sumcolor.families:generate",
    *(f"sumcolor.testing:{name}" for name in ("assert_within_ratio", "instances", "replay")),
]
# The keys of these objects are the user's names, or depend on what a search met.
_FREE_KEYS = {
    *("coloring", "counterexample", "oracles", "piece_solvers", "source_solution", "statuses"),
    *("undecided_reasons", "worst_instance"),
}


def parameters(function):
    """Each parameter's kind, its default, and its place if it can be given by position."""
    found = {}
    for place, item in enumerate(inspect.signature(resolve_name(function)).parameters.values()):
        found[item.name] = {
            "place": place if item.kind <= item.POSITIONAL_OR_KEYWORD else None,
            "variadic": item.kind in (item.VAR_POSITIONAL, item.VAR_KEYWORD),
            "default": None if item.default is item.empty else repr(item.default),
        }
    return found


def flags():
    """For each command, its options by flag and its arguments by place."""
    root = typer.main.get_command(build_app())
    commands = {}
    for name, command in {"": root, **root.commands}.items():
        arguments = [item for item in command.params if item.param_type_name == "argument"]
        commands[name] = {
            flag: {
                "takes_value": not getattr(item, "is_flag", False),
                "repeats": bool(item.multiple) or item.nargs == -1,
                "required": item.required,
                "default": None if item.default is None else str(item.default),
            }
            for item in command.params
            for flag in (
                [str(arguments.index(item))]
                if item in arguments
                else [*item.opts, *item.secondary_opts]
            )
        }
    return commands


def outcome(line):
    """The exit code of a command line, and what it printed as JSON."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with redirect_stdout(out), redirect_stderr(io.StringIO()):
        code = run(shlex.split(line))
    out.seek(0)
    text = out.read()
    return code, json.loads(text) if text and "--json" in line else None


def keys(value, path=""):
    """The path of every key, with the JSON type of its value unless that is null."""
    kinds = {dict: "object", list: "list", str: "text", bool: "truth"}
    found = {path}
    if value is not None:
        found.add(f"{path}: {kinds.get(type(value), 'number')}")
    if isinstance(value, dict) and path.rpartition(".")[2] not in _FREE_KEYS:
        found = found.union(*(keys(inner, f"{path}.{key}") for key, inner in value.items()))
    if isinstance(value, list):
        objects = (inner for inner in value if isinstance(inner, dict))
        found = found.union(*(keys(inner, f"{path}[]") for inner in objects))
    return found

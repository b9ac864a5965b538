"""The options that choose among a family's instances, for `generate` and the hunts."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

_VARIANT = ("objective", "preemptive")


def _flag(kind: type, help: str, metavar: str = "N") -> Any:
    return Annotated[kind | None, typer.Option(metavar=metavar, help=help, show_default=False)]


# Each sets the field of `FamilySettings` that has its name.
_FLAGS = {
    "min_demand": _flag(int, "The smallest demand."),
    "max_demand": _flag(int, "The largest demand."),
    "spread": Annotated[
        bool | None,
        typer.Option(
            "--spread/--uniform",
            help="Draw demands evenly over their orders of magnitude.",
            show_default=False,
        ),
    ],
    "max_weight": _flag(int, "The largest weight, of a job or of a bundle."),
    "bundles": _flag(int, "How many bundles; 0 for none."),
    "bundle_kind": _flag(
        str, "partition, overlapping, connected, connected-overlapping or singletons.", "KIND"
    ),
    "concurrency": _flag(int, "Limit each bundle to between 1 and N jobs a color."),
    "max_release": _flag(int, "The latest release."),
    "max_slack": _flag(int, "Give each job a deadline, with up to N spare colors."),
    "holes": _flag(int, "Forbid each job up to N of its early colors."),
    "degree": _flag(float, "The average degree.", "X"),
    "density": _flag(float, "The share of the possible edges, up to 1.", "X"),
    "max_degree": _flag(int, "The largest degree."),
    "hubs": _flag(int, "How many vertices share half of the edges."),
    "width": _flag(int, "The largest treewidth."),
}


def with_family_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags to a command, which gets their values from `family_settings`."""

    @wraps(command)
    def without_flags(**arguments: Any) -> None:
        command(**{name: value for name, value in arguments.items() if name not in _FLAGS})

    keyword = inspect.Parameter.KEYWORD_ONLY
    own = inspect.signature(command, eval_str=True).parameters.values()
    added = (inspect.Parameter(n, keyword, default=None, annotation=a) for n, a in _FLAGS.items())
    parameters = [*(parameter.replace(kind=keyword) for parameter in own), *added]
    vars(without_flags)["__signature__"] = inspect.Signature(parameters)
    without_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return without_flags


def family_settings(context: typer.Context) -> dict[str, Any]:
    """The settings that were given on the command line."""
    given = {name: context.params[name] for name in (*_VARIANT, *_FLAGS)}
    return {name: value for name, value in given.items() if value is not None}

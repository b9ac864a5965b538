"""The options that choose among a family's instances, for `generate` and the hunts."""

from __future__ import annotations

from dataclasses import fields
from typing import Annotated, Any

import typer


def _option(help: str, metavar: str = "N") -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


MinDemand = Annotated[int | None, _option("The smallest demand.")]
MaxDemand = Annotated[int | None, _option("The largest demand.")]
MaxWeight = Annotated[int | None, _option("The largest weight, of a job or of a bundle.")]
Bundles = Annotated[int | None, _option("How many bundles; 0 for none.")]
BundleKind = Annotated[
    str | None,
    _option("partition, overlapping, connected, connected-overlapping or singletons.", "KIND"),
]
Concurrency = Annotated[int | None, _option("Limit each bundle to between 1 and N jobs a color.")]
Degree = Annotated[float | None, _option("The average degree.", "X")]
Density = Annotated[float | None, _option("The share of the possible edges, up to 1.", "X")]
MaxDegree = Annotated[int | None, _option("The largest degree.")]
Hubs = Annotated[int | None, _option("How many vertices share half of the edges.")]
Width = Annotated[int | None, _option("The largest treewidth.")]
Spread = Annotated[
    bool | None,
    typer.Option(
        "--spread/--uniform",
        help="Draw demands evenly over their orders of magnitude.",
        show_default=False,
    ),
]
MaxRelease = Annotated[int | None, _option("The latest release.")]
MaxSlack = Annotated[int | None, _option("Give each job a deadline, with up to N spare colors.")]
Holes = Annotated[int | None, _option("Forbid each job up to N of its early colors.")]


def family_settings(context: typer.Context) -> dict[str, Any]:
    """The settings that were given on the command line."""
    from sumcolor.families.settings import FamilySettings

    given = {field.name: context.params[field.name] for field in fields(FamilySettings)}
    return {name: value for name, value in given.items() if value is not None}

"""Exact methods: the general solvers here, the special cases in the subfolders."""

from sumcolor.engine.core.component import Method
from sumcolor.model.features import CLASSIC

COMPONENTS = (
    Method("cpsat", module=f"{__name__}.cpsat", handles=CLASSIC),
    Method("sat", module=f"{__name__}.sat", handles=CLASSIC),
    Method("brute-force", module=f"{__name__}.brute_force", handles=CLASSIC),
)

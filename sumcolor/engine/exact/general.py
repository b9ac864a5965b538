"""The registry's rows for the general solvers, and for the models and rules that they use."""

from sumcolor.engine.core.component import Component, Method
from sumcolor.model.features import CLASSIC, LONG_WEIGHTS, WINDOWS

_EXACT, _IN = "sumcolor.engine.exact", "sumcolor.encodings"
_WITHOUT_WINDOWS = CLASSIC | LONG_WEIGHTS
_TAUGHT = _WITHOUT_WINDOWS | WINDOWS

COMPONENTS = (
    Method("cpsat", module=f"{_EXACT}.cpsat", handles=_TAUGHT),
    Method("sat", module=f"{_EXACT}.sat", handles=_TAUGHT),
    Method("brute-force", module=f"{_EXACT}.brute_force", handles=_TAUGHT),
    Component("slot-model", "encoding", f"{_IN}.cpsat.slots", "SlotEncoding", _TAUGHT),
    Component(
        "interval-model",
        "encoding",
        f"{_IN}.cpsat.intervals",
        "IntervalEncoding",
        _TAUGHT - {"preemptive"},
    ),
    Component("cnf-model", "encoding", f"{_IN}.cnf", "CnfEncoding", _TAUGHT),
    Component("twin-order", "dominance rule", f"{_IN}.dominance", "twin_chains", _TAUGHT),
    Component("twin-merge", "dominance rule", f"{_IN}.twins", "MergedTwins", _TAUGHT),
    Component("normal-horizons", "dominance rule", f"{_IN}.dominance", "normal_horizons", _TAUGHT),
    # With windows, colors cannot be permuted, and some may stay unused.
    Component(
        "pinned-clique",
        "dominance rule",
        f"{_IN}.dominance",
        "pinned_clique",
        _WITHOUT_WINDOWS - {"finish", "color-sum", "non-preemptive"},
    ),
    Component(
        "queue-horizons",
        "dominance rule",
        f"{_EXACT}.cpsat_model",
        "queue_horizons",
        _WITHOUT_WINDOWS,
    ),
    Component("export-cnf", "export", f"{_IN}.cnf_file", "cnf_file", _TAUGHT),
    Component("export-wcnf", "export", f"{_IN}.cnf_file", "wcnf_file", _TAUGHT),
    Component("export-lp", "export", f"{_IN}.lp_file", "lp_file", _TAUGHT),
)

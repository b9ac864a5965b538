"""Why a component may end without its result. What it already offered is kept."""


class GaveUpError(Exception):
    """Unwinds a component. It is no fault, and decides nothing."""


class OutOfTimeError(GaveUpError):
    """The budget has ended: its time, or its work."""


class TooLargeError(GaveUpError):
    """A model or a table would not fit."""


class SolverFailedError(GaveUpError):
    """A solver ended with no answer, as on numerical trouble."""


class ComponentWarning(RuntimeWarning):
    """A component failed, as for lack of memory, and the run went on without it."""

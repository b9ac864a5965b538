"""The errors and warnings that sumcolor raises on purpose."""

from __future__ import annotations


class SumcolorError(Exception):
    """Base of every deliberate error. Its message is complete: no traceback is needed."""


class InputError(SumcolorError, ValueError):
    """Bad input or usage, with the file, the place in it, and the cause."""

    def __init__(self, cause: str, place: str | None = None, file: str | None = None) -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def in_file(self, file: str) -> InputError:
        """The same error, naming `file` unless it already names one."""
        return InputError(self.cause, self.place, self.file or file)

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class NotApplicableError(SumcolorError, ValueError):
    """The method does not take this instance: it is outside its class, or too large."""


class SolverFaultError(SumcolorError, RuntimeError):
    """A method produced an improper coloring or a false claim, which was withheld."""


class InputWarning(UserWarning):
    """Part of the input was ignored, such as a self-loop or an unused weight."""

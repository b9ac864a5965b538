"""What the exported model files share."""

from __future__ import annotations

import io
import json
from dataclasses import dataclass

from sumcolor.model.errors import NotApplicableError
from sumcolor.model.instance import Id, Instance

MOST_BYTES = 400_000_000

_LONGEST_NAME = 200  # some readers refuse long lines, even in a comment


@dataclass(frozen=True)
class ModelFile:
    """The model's optimum is the instance's times `cost_scale`."""

    content: bytes
    variables: int
    constraints: int
    cost_scale: int = 1


class Lines:
    """ASCII lines, refused once they pass the limit on size."""

    def __init__(self) -> None:
        self._stream = io.BytesIO()
        self.count = 0

    def add(self, line: str) -> None:
        self._stream.write(f"{line}\n".encode("ascii"))
        self.count += 1
        if self._stream.tell() > MOST_BYTES:
            raise NotApplicableError(f"too large to export: the file passes {MOST_BYTES:,} bytes")

    @property
    def content(self) -> bytes:
        return self._stream.getvalue()


def described(instance: Instance) -> str:
    preemption = "preemptive" if instance.preemptive else "non-preemptive"
    return f"sumcolor: {len(instance.jobs)} {instance.color}, {instance.objective}, {preemption}"


def quoted(name: Id) -> str:
    """A name as JSON in printable ASCII, so that it cannot leave its comment."""
    shown = name
    while len(text := json.dumps(shown)) > _LONGEST_NAME:
        name = str(name)[: len(str(name)) * 3 // 4]
        shown = f"{name}..."
    return text

"""`Method`, as the manual of release 0.1 has it. New rows are in `core/component.py`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Method:
    name: str
    module: str
    kind: str
    applies_to: str
    guarantee: str
    source: str = ""
    options: Mapping[str, str] = field(default_factory=dict)

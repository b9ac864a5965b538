"""How large an input may be. Past these it is refused before it takes the memory."""

from __future__ import annotations

from sumcolor.model.errors import InputError

MAX_FILE_BYTES = 256 * 2**20
MAX_LINE_LENGTH = 16 * 2**20
# Vertices, edges that are jobs, and bundles: each kind by itself.
MAX_JOBS = 10_000_000
# Conflict edges, members of cliques, and members of bundles: each kind by itself.
MAX_LINKS = 20_000_000
MAX_NESTING = 32
MAX_TOTAL_DEMAND = 2**61 - 1
# A release plus the total demand is still a color.
MAX_TIME = 2**61 - 1
# Times a color, this stays within the numbers that a proof may hold.
MAX_SCALED_WEIGHT = 2**400 - 1
MAX_COLOR = 2**62
# Enough for any double; an exponent of a billion would take minutes to expand.
MAX_DIGITS = 400


def check_size(count: int, limit: int, what: str, place: str | None = None) -> None:
    if count > limit:
        raise InputError(f"too large: {count:,} {what}; the limit is {limit:,}", place)


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"nested too deeply: the limit is {MAX_NESTING} levels")

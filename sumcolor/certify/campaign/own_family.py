"""A user's own generator as a family.

Only the generator knows what belongs, so every case comes from it. One that takes a random
number generator is climbed by changing a few of the numbers that it drew, as Hypothesis does.
"""

from __future__ import annotations

import inspect
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from random import Random
from typing import Any

from sumcolor.certify.campaign import own_code
from sumcolor.certify.campaign.case import Case, Claim
from sumcolor.certify.campaign.moves.order import Guides, in_order, reordered
from sumcolor.certify.campaign.space import DEFAULT_SIZE, MAX_DRAWS, REORDERED
from sumcolor.engine.core.errors import OutOfTimeError
from sumcolor.formats.networkx_graph import from_networkx
from sumcolor.model.errors import InputError, NotApplicableError
from sumcolor.model.instance import Instance
from sumcolor.model.values import shown

# Of a generator that yields its instances, a draw takes one of the first so many.
MOST_YIELDED = 100
_SMALLER_SEEDS = 20


@dataclass(frozen=True)
class _Script:
    """The generator's arguments. `numbers` replace the first that `seed` would give."""

    size: int
    seed: int
    numbers: tuple[float, ...] = ()


class _Tape(Random):
    """Replays some random numbers, goes on from a seed, and keeps all that it gave."""

    def __init__(self, script: _Script) -> None:
        super().__init__(script.seed)
        self.planned, self.given = iter(script.numbers), list[float]()

    def random(self) -> float:
        self.given.append(next(self.planned, super().random()))
        return self.given[-1]

    def getrandbits(self, k: int, /) -> int:
        chunks = (int(self.random() * 2**32) << shift for shift in range(0, k, 32))
        return sum(chunks) >> -k % 32


@dataclass(frozen=True)
class OwnFamily:
    """`generator` is `module:function`, or a function. With `reorder`, the jobs' order varies."""

    subject: Claim
    generator: str | own_code.Function
    size: int | None = None
    reorder: bool = False

    def __post_init__(self) -> None:
        self.draw(Random(0))

    @property
    def name(self) -> str:
        return own_code.name_of(self.generator)

    @property
    def max_jobs(self) -> int:
        return self.size or DEFAULT_SIZE

    def description(self) -> dict[str, Any]:
        chosen = {"family": self.name, "size": self.max_jobs, "reorder": self.reorder}
        if file := own_code.source_file(self.generator):
            chosen["family code"] = zlib.crc32(file.read_bytes())
        return self.subject.description() | chosen

    def draw(self, rng: Random) -> Case:
        for _ in range(MAX_DRAWS):
            size = max(rng.randint(min(2, self.max_jobs), self.max_jobs) for _ in range(3))
            if case := self._made(_Script(size, rng.getrandbits(32))):
                return case
        raise NotApplicableError(f"{self.name} gave nothing that {self.subject.name} applies to")

    def near(self, case: Case, rng: Random, guides: Guides = ()) -> Case | None:
        script, kind = case.script, rng.random()
        if self.reorder and kind < (2 * REORDERED if script.numbers else 1 - REORDERED):
            instance = in_order(case.instance, reordered(len(case.instance.jobs), rng, guides))
            return replace(case, problem=instance.problem, named=instance)
        if not script.numbers:
            return self.draw(rng)
        if kind > 0.95:
            size = min(max(script.size + rng.choice([-1, 1]), 2), self.max_jobs)
            return self._made(replace(script, size=size))
        numbers = list(script.numbers)
        for _ in range(rng.choice([1, 1, 2, 3])):
            numbers[rng.randrange(len(numbers))] = rng.random()
        return self._made(replace(script, numbers=tuple(numbers)))

    def smaller(self, case: Case) -> Iterator[Case]:
        for script in self._simpler(case.script):
            if (made := self._made(script)) and made.size < case.size:
                yield made

    def _simpler(self, script: _Script) -> Iterator[_Script]:
        sizes, numbers = range(min(2, script.size), script.size), script.numbers
        yield from (replace(script, size=size) for size in sizes)
        for at in range(len(numbers)):
            for new in ((), (0.0,), (0.999,)):
                changed = (*numbers[:at], *new, *numbers[at + 1 :])
                yield from (_Script(n, script.seed, changed) for n in (*sizes[-1:], script.size))
        yield from (_Script(size, seed) for size in sizes for seed in range(_SMALLER_SEEDS))

    def _made(self, script: _Script) -> Case | None:
        """None if the generator returns None, or something that the subject does not take."""
        function, tape = own_code.load(self.generator), _Tape(script)
        arguments = _arguments(function, self.name, script, tape)
        where = f"{self.name}(size {script.size}, seed {script.seed})"
        try:
            instance = own_code.call(
                lambda: _instance(function(*arguments), tape), self.subject.seconds
            )
        except own_code.RaisedError as error:
            raise InputError(f"{where} raised {error}") from None
        except own_code.ImproperError as error:
            raise InputError(f"{where} {error}") from None
        except OutOfTimeError:
            raise InputError(f"{where} did not end within {self.subject.seconds:g} s") from None
        if instance is None or not instance.jobs or self.subject.why_not(instance.problem):
            return None
        script = replace(script, numbers=tuple(tape.given))
        return Case(self.name, instance.problem, named=instance, script=script)


def _arguments(function: own_code.Function, name: str, script: _Script, tape: _Tape) -> list[Any]:
    """By their names: `seed` is a number, `rng` a `random.Random`, and the first other the size."""
    known: dict[str, Any] = {"seed": script.seed, "rng": tape, "random": tape}
    arguments, others = [], [script.size, tape]
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind not in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            break
        if parameter.name in known:
            arguments.append(known[parameter.name])
        elif parameter.default is not parameter.empty and parameter.name not in ("size", "n"):
            arguments.append(parameter.default)
        elif others:
            arguments.append(others.pop(0))
        else:
            raise InputError(f"{name} needs {parameter.name!r}; a generator takes (size, rng)")
    return arguments


def _instance(made: Any, tape: _Tape) -> Instance | None:
    if isinstance(made, Iterator | Sequence) and not isinstance(made, str):
        made = tape.choice(list(islice(made, MOST_YIELDED)) or [None])
    try:
        if made is None or isinstance(made, Instance):
            return made
        if isinstance(made, Mapping):
            return Instance.from_dict(made)
        if hasattr(made, "adj"):
            return from_networkx(made)
    except InputError as error:
        raise own_code.ImproperError(f"returned no valid instance: {error}") from None
    raise own_code.ImproperError(f"returned {shown(made)}, not an Instance or a NetworkX graph")

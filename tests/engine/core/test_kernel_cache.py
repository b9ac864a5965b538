"""Each `load` imports two small modules afresh, as a new process would."""

import errno
import importlib
import sys
from pathlib import Path

import pytest

HEAD = "from sumcolor.engine.core.kernel import kernel\n"
INNER = HEAD + "STEP = {step}\n@kernel\ndef inner(x):\n    return x {sign} 1\n"
OUTER = HEAD + "from kernel_inner import STEP, inner\n@kernel\ndef outer(x):\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "kernel_outer.py").write_text(OUTER + "    return inner(x) * STEP\n")

    def answer_and_whether_cached(step=2, sign="+"):
        (tmp_path / "kernel_inner.py").write_text(INNER.format(step=step, sign=sign))
        importlib.invalidate_caches()
        compiled = importlib.import_module("kernel_outer").outer.compiled
        answer = compiled(10), bool(compiled.stats.cache_hits)
        del sys.modules["kernel_inner"], sys.modules["kernel_outer"]
        return answer

    return answer_and_whether_cached


def test_a_change_in_another_file_is_compiled_in(load):
    assert [load(), load()] == [(22, False), (22, True)]
    assert load(sign="-") == (18, False)
    assert load(sign="-", step=3) == (27, False)


@pytest.mark.parametrize("damage", ["emptied", "one bit"])
def test_a_damaged_cache_is_rebuilt(load, tmp_path, damage):
    load()
    files = list(tmp_path.glob("__pycache__/*.nbc"))
    assert len(files) == 2
    for file in files:
        content = bytearray(file.read_bytes())
        content[len(content) // 4] ^= 1
        file.write_bytes(content if damage == "one bit" else b"")
    assert [load(), load()] == [(22, False), (22, True)]


def test_a_full_cache_is_done_without(load, tmp_path, monkeypatch):
    def full(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [load(), load()] == [(22, False), (22, False)]
    assert list(tmp_path.glob("__pycache__/*")) == []

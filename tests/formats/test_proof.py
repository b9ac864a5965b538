"""Proof files: those of format 1 open in every release, and broken ones are refused."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

import sumcolor
from sumcolor.certify.check.proof.check import verified_bound
from sumcolor.formats import proof as proof_file
from sumcolor.formats.proof import read_proof, write_proof
from sumcolor.model.proof import ProofError

# Users hold files like these. Add new ones; never change one to make a test pass.
GOLDEN = Path(__file__).parent / "golden" / "proofs"
BOUNDS = {
    "bundles.weight-split.json": 18,
    "bundles.finish-tree.json": 21,
    "bundles.state-tree.json": 21,
    "cycle.job-prices.json": 9,
}
TREE = GOLDEN / "bundles.finish-tree.json"
TEXT = TREE.read_bytes().rstrip()
NESTING = b"[" * 10**6 + b"]" * 10**6

BROKEN = {
    "no bytes": (b"", "is empty"),
    "only spaces": (b" \n", "is empty"),
    "cut off": (TEXT[: len(TEXT) // 2], "is cut off"),
    "no last brace": (TEXT[:-1], "is cut off"),
    "text after the end": (TEXT + b"x", "malformed"),
    "not JSON": (b"p cnf 1 1\n", "malformed"),
    "not text": (TEXT.replace(b"branch", b"\xff"), "malformed"),
    "no format": (b"{}", "missing required field `format`"),
    "a later format": (b'{"format": 3, "news": []}', "has format 3; this release reads up to 2"),
    "an unknown key": (TEXT.replace(b'"bound"', b'"trust":1,"bound"'), "unknown field `trust`"),
    "an unknown kind": (TEXT.replace(b"finish-tree", b"word"), "Invalid value 'word'"),
    "a fraction": (TEXT.replace(b'"job":0', b'"job":0.5'), r"certificate\.nodes\[0\]\.job"),
    "a huge number": (TEXT.replace(b'"job":0', b'"job":' + b"9" * 10**5), "malformed"),
    "deep nesting": (TEXT.replace(b'"job":0', b'"job":' + NESTING), "nested too deeply"),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_a_proof_of_format_1_still_holds(name, tmp_path):
    problem = sumcolor.read(GOLDEN / f"{name.split('.')[0]}.json").problem
    proof = read_proof(GOLDEN / name)
    assert verified_bound(problem, proof) == BOUNDS[name]
    write_proof(tmp_path / name, proof)
    assert read_proof(tmp_path / name) == proof


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_is_refused_with_its_name_and_the_reason(name, tmp_path):
    content, reason = BROKEN[name]
    (tmp_path / "p.json").write_bytes(content)
    with pytest.raises(ProofError, match=rf"p\.json: the proof .*{reason}"):
        read_proof(tmp_path / "p.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_proof_saved_again_on_windows_is_the_same(encoding, tmp_path):
    (tmp_path / "p.json").write_text(TEXT.decode(), encoding=encoding)
    assert read_proof(tmp_path / "p.json") == read_proof(TREE)


def test_the_size_is_limited_after_unzipping(tmp_path, monkeypatch):
    (tmp_path / "p.gz").write_bytes(gzip.compress(TEXT))
    assert read_proof(tmp_path / "p.gz") == read_proof(TREE)
    monkeypatch.setattr(proof_file, "MAX_PROOF_BYTES", len(TEXT) - 1)
    with pytest.raises(ProofError, match="too large"):
        read_proof(tmp_path / "p.gz")


def test_verify_checks_a_proof_with_no_solver_installed(tmp_path):
    solution = tmp_path / "s.json"
    solution.write_text('{"coloring": {"a": [[1, 2]], "b": [[3, 3]], "c": [[4, 5]]}}')
    script = (
        "import sys;"
        "sys.modules.update(dict.fromkeys(['ortools', 'pysat', 'numba', 'scipy', 'networkx']));"
        "from sumcolor.cli.app import main; main()"
    )
    words = "verify", GOLDEN / "bundles.json", solution, "--proof", TREE, "--json"
    printed = subprocess.check_output([sys.executable, "-c", script, *words])
    assert json.loads(printed).items() >= {"cost": 12.5, "verified_bound": 10.5}.items()

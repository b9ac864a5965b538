"""The proof file: one JSON object, laid out by the types of `model.proof`."""

from __future__ import annotations

import json
import operator

import msgspec

from sumcolor.formats.files import FilePath, opened, write_atomically
from sumcolor.model.proof import PROOF_FORMAT, READABLE_FORMATS, Proof, ProofError

# A decoded proof takes at most about 25 times its text.
MAX_PROOF_BYTES = 128 * 2**20


class _Header(msgspec.Struct):
    format: int


def read_proof(path: FilePath) -> Proof:
    """Raises `ProofError` for a malformed proof, and `InputError` if the file cannot be read."""
    with opened(path) as source:
        try:
            return _decoded(source.data)
        except ProofError as error:
            raise ProofError(f"{source.name}: {error}") from None


def write_proof(path: FilePath, proof: Proof) -> None:
    write_atomically(path, msgspec.json.encode(proof, enc_hook=operator.index) + b"\n")


def _decoded(data: bytes) -> Proof:
    if not data or data.isspace():
        raise ProofError("the proof is empty")
    if len(data) > MAX_PROOF_BYTES:
        raise ProofError(f"the proof is too large: the limit is {MAX_PROOF_BYTES:,} bytes")
    try:
        text = data.decode(json.detect_encoding(data))
        if (version := msgspec.json.decode(text, type=_Header).format) not in READABLE_FORMATS:
            raise ProofError(
                f"the proof has format {version}; this release reads up to {PROOF_FORMAT}"
            )
        return msgspec.json.decode(text, type=Proof)
    except RecursionError:
        raise ProofError("the proof is malformed: it is nested too deeply") from None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        cause = "cut off" if "truncated" in str(error) else f"malformed: {str(error)[:200]}"
        raise ProofError(f"the proof is {cause}") from None

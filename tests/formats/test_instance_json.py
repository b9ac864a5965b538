"""The instance file, and its published schema."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from jsonschema import Draft202012Validator

from sumcolor import InputError, InputWarning, Instance, read
from sumcolor.formats.instance_json import write_instance
from sumcolor.model import document as keys
from sumcolor.model.features import job_constraints
from tests.formats.support import documents

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((ROOT / "docs/instance.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
pytestmark = pytest.mark.filterwarnings("ignore:the .* are not used")


@settings(max_examples=settings().max_examples // 2)
@given(documents())
def test_a_written_instance_reads_back_and_fits_the_schema(saved, document):
    instance, path = Instance.from_dict(document), saved("", "written.json")
    write_instance(path, instance)
    again, text = read(path), path.read_text("utf-8")
    assert again.to_dict() == instance.to_dict()
    for job, name in zip(document[document["color"]], again.jobs, strict=True):
        assert (name, again.demand(name)) == (job["id"], job["demand"])
        assert again.weight(name) == Fraction(str(job["weight"]))
    assert not {"\x1b", "\x9b", "\u202e"} & set(text)
    VALIDATOR.validate(json.loads(text))


def test_the_schema_has_the_readers_keys_and_takes_the_examples():
    Draft202012Validator.check_schema(SCHEMA)
    assert set(SCHEMA["properties"]) == set(keys.DOCUMENT_KEYS)
    for kind in "vertex", "edge", "bundle":
        own = getattr(keys, f"{kind.upper()}_KEYS")
        limits = () if kind == "bundle" else job_constraints()
        assert set(SCHEMA["$defs"][kind]["properties"]) == {*own, *limits}
    for path in ROOT.glob("examples/*.json"):
        VALIDATOR.validate(json.loads(path.read_text("utf-8")))


VALUES = [None, True, -1, 0, 1, 0.5, 2**61, "a", "edges", [], ["a"], ["a", "b"], [0, 1.5], {}]
FRAMES = [
    *(f'{{"{key}": ?}}' for key in (*keys.DOCUMENT_KEYS, "other")),
    *(
        f'{{"vertices": [{{"id": "v", "{key}": ?}}]}}'
        for key in (*keys.VERTEX_KEYS, *job_constraints(), "other")
    ),
    *(f'{{"color": "edges", "edges": [{{"ends": [1, 2], "{key}": ?}}]}}' for key in keys.EDGE_KEYS),
    *(
        f'{{"vertices": ["a", "b"], "bundles": [{{"members": ["a"], "{key}": ?}}]}}'
        for key in keys.BUNDLE_KEYS
    ),
    *(f'{{"{key}": [?]}}' for key in ("vertices", "edges", "cliques")),
    '{"vertices": ["a", "b"], "bundles": [?]}',
]


@pytest.mark.parametrize("frame", FRAMES)
def test_the_schema_and_the_reader_agree_on_every_key(frame):
    for value in VALUES:
        document = json.loads(frame.replace("?", json.dumps(value)))
        try:
            Instance.from_dict(document)
            accepted = True
        except InputError:
            accepted = False
        assert accepted == VALIDATOR.is_valid(document), value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"vertices": ["a"], "edges": [["a", "b"]]}', r"edges\[0\]: unknown vertex 'b'"),
        ('{"vertices": [1, "1"]}', r"vertices\[1\]: the id '1' is repeated"),
        (
            '{"color": "edges", "edges": [{"id": 1, "ends": [1, 2]}, {"id": 1, "ends": [1, 3]}]}',
            "the id 1 is repeated",
        ),
        ('{"vertices": [{"id": "a", "demand": 1.5}]}', r"demand \(of 'a'\): .*positive integer"),
        ('{"vertices": [{"id": "a", "weight": -1}]}', "must not be negative"),
        ('{"vertices": [{"id": "a", "weight": NaN}]}', "must be a finite number"),
        ('{"vertices": [{"id": "a", "weight": 1e-130}]}', "too many decimals"),
        ('{"vertices": [{"id": "a", "weight": 1e999999999}]}', "too large"),
        ('{"vertices": [{"id": "a", "demnad": 2}]}', "the nearest is 'demand'"),
        ('{"vertices": ["a"], "bundles": [{"members": []}]}', "must not be empty"),
        ('{"vertices": ["a"], "bundles": [["a", "a"]]}', "the id 'a' is repeated"),
        ('{"vertices": ["a"], "bundles": [["b"]]}', "unknown job 'b'"),
        ('{"color": "edges", "edges": [{"id": "x", "ends": [1, 1]}]}', "'x' is a self-loop"),
        ('{"vertices": [{"id": 1, "interval": [2, 1]}]}', "runs backward"),
        ('{"vertices": [\n{"id": "a:", "demand": 1, "demand": 2}]}', "line 2: the key 'demand' is"),
        ('{"edges": [], "edges": [{"ends": [1, 2]}]}', "the key 'edges' is repeated"),
        ('{"vertices": ["a",\n"b"', "line 2, column 4: .*cut off"),
        ('{"format": 2}', "reads format 1, not 2"),
        ('{"coloring": {}}', "a solution file"),
    ],
)
def test_faults_are_named_with_their_place(load, text, message):
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        load(text, "bad.json")


def test_an_unused_weight_gets_a_warning(load):
    with pytest.warns(InputWarning, match="not used by the objective makespan"):
        load('{"objective": "makespan", "vertices": [{"id": 1, "weight": 2}]}')

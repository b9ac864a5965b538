"""DIMACS CNF as it is found."""

import gzip

import pytest

from sumcolor.formats.cnf import read_cnf
from sumcolor.model.errors import InputError, InputWarning

PLAIN = "c two clauses\np cnf 3 2\n1 -2 0\n3 0\n"


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        path = tmp_path / "formula.cnf"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_cnf(path)

    return read_content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        pytest.param(PLAIN + "%\n0\n\n", id="SATLIB's ending"),
        pytest.param("p  cnf 3  2 \n 1\n\nc between\n-2\t0 3\n0", id="clauses across lines"),
        pytest.param("p cnf 9 2\n1 -2 0 c a remark\n3 0\n", id="unused variables, a remark"),
        pytest.param(PLAIN.replace("\n", "\r\n").encode("utf-8-sig"), id="Windows"),
        pytest.param(PLAIN.encode("utf-16"), id="UTF-16"),
        pytest.param(PLAIN.replace("two", "zwölf").encode("cp1252"), id="code page in a comment"),
        pytest.param(gzip.compress(PLAIN.encode()), id="gzip"),
    ],
)
def test_spellings_of_one_formula(read, content):
    assert read(content) == [[1, -2], [3]]


def test_repeats_tautologies_and_empty_clauses_stay_as_written(read):
    assert read("p cnf 2 4\n1 1 0\n0\n2 -2 0\n0\n") == [[1, 1], [], [2, -2], []]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("p cnf 3 2\n1 -2 0\n3\n", "no final 0"),
        (PLAIN + "0\n", "ignored a 0"),
        ("p cnf 3 1\n1 -2 0\n3 0\n", "reading them all"),
    ],
)
def test_what_is_forgiven_gets_a_warning(read, content, warning):
    with pytest.warns(InputWarning, match=warning):
        assert read(content) == [[1, -2], [3]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("c nothing else\n", "no header"),
        ("1 2 0\n", "line 1.*expected the header"),
        ("p edge 2 1\ne 1 2\n", "line 1.*must read 'p cnf"),
        ("p cnf 2 1\np cnf 2 1\n", "line 2.*second header"),
        ("p cnf 2 1\n1 x 0\n", "line 2.*must be an integer"),
        ("p cnf 2 1\n1 -3 0\n", "line 2.*unknown variable 3"),
        ("p cnf 2 2\n1 2 0\n", "cut off"),
        ("p cnf 99999999999 1\n1 0\n", "line 1.*variables"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"formula.cnf.*{message}"):
        read(content)

import os

import pytest

from sumcolor import InputError, read
from sumcolor.formats.files import check_outputs, check_writable, write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_scratch(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError("No space left")

    path = tmp_path / "best.json"
    write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"best\.json: cannot be written: no space left"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_a_bad_path_is_one_clear_error(tmp_path):
    with pytest.raises(InputError, match="its folder does not exist"):
        check_writable(tmp_path / "missing" / "best.json")
    with pytest.raises(InputError, match="it is a folder"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match=r"jobs\.csv: cannot be read"):
        read(tmp_path / "jobs.csv")


def test_an_input_is_safe_under_all_its_names(tmp_path):
    given = tmp_path / "jobs.csv"
    given.write_text("job\na\n")
    (tmp_path / "soft.csv").symlink_to(given)
    (tmp_path / "hard.csv").hardlink_to(given)
    for name in ("jobs.csv", f"../{tmp_path.name}/jobs.csv", "soft.csv", "hard.csv"):
        with pytest.raises(InputError, match="would replace an input"):
            check_outputs([None, tmp_path / name], [None, given])
    with pytest.raises(InputError, match="would replace another output"):
        check_outputs([tmp_path / "new.json", tmp_path / "." / "new.json"])
    check_outputs(["-", os.devnull, os.devnull, tmp_path / "new.json"], ["-", given])

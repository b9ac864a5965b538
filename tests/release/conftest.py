"""What release 0.1.0 promised. Add to `golden/`, but never edit it."""

import shutil

import pytest

from tests.release.released import GOLDEN

collect_ignore = ["record.py"]


@pytest.fixture(autouse=True)
def _among_the_released_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(GOLDEN / "files", tmp_path, dirs_exist_ok=True))

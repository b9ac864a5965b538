import sys
from pathlib import Path

import pytest


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A user's folder, as the current one. `mine.py` holds the algorithms."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("mine.py").write_text((Path(__file__).parent / "campaign/algorithms.py").read_text())
    yield tmp_path
    sys.modules.pop("mine", None)

"""The facts that `record.py` took from release 0.1.0."""

import json
from pathlib import Path

GOLDEN = Path(__file__).parent / "golden"
RELEASED = json.loads((GOLDEN / "interface.json").read_text(encoding="utf-8"))

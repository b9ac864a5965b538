from tests.cli.conftest import _in_a_folder_of_examples, sumcolor
from tests.system.conftest import usual_signals

__all__ = ["_in_a_folder_of_examples", "sumcolor", "usual_signals"]

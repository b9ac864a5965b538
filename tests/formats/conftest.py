import pytest

from sumcolor import read


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Write a file and give its path. Unlike `tmp_path`, this may be shared between examples."""
    folder = tmp_path_factory.mktemp("files")

    def save(content, name="input"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return save


@pytest.fixture(scope="session")
def load(saved):
    return lambda content, name="input", **options: read(saved(content, name), **options)

"""The README and every page under docs/ work as written.

Each page runs from top to bottom in its own folder, which holds a copy of examples/:
- a block whose first line is `# file: NAME` or `c file: NAME` is saved, without that line;
- `python` blocks run in one namespace;
- in `sh` blocks, each line that starts with `sumcolor ` must exit 0, or N after `# exit N`.
In the tutorial, each line of a `text` block must be one that the commands print.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from types import ModuleType
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt
from typer.main import get_command

import sumcolor
from sumcolor.cli.app import build_app, run
from sumcolor.engine.registry import METHODS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def text_of(page):
    return page.read_text(encoding="utf-8")


def tokens(page):
    return MarkdownIt().enable("table").parse(text_of(page))


def exit_code(line):
    """In this process where no shell is needed, which saves starting Python for each line."""
    if not re.search(r"[|<>&;*$]", re.sub(r"\s#.*", "", line)):
        return run(shlex.split(line, comments=True)[1:])
    program = f'sumcolor() {{ {shlex.quote(sys.executable)} -P -m sumcolor "$@"; }}'
    return subprocess.run(["bash", "-o", "pipefail", "-c", f"{program}\n{line}"]).returncode


def run_commands(block):
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("sumcolor "):
            expected = re.search(r"# exit (\d+)\s*$", line)
            assert exit_code(line) == (int(expected[1]) if expected else 0), line


@pytest.fixture
def run_page(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    script = ModuleType("page")
    monkeypatch.setitem(sys.modules, script.__name__, script)

    def run_blocks(page):
        for block in (token for token in tokens(page) if token.type == "fence"):
            if saved := re.match(r"[#c] file: (\S+)\n", block.content):
                Path(saved[1]).parent.mkdir(parents=True, exist_ok=True)
                Path(saved[1]).write_text(block.content[saved.end() :], encoding="utf-8")
            elif block.info == "python":
                # The padding makes a traceback's line numbers those of the page.
                source = "\n" * (block.map[0] + 1) + block.content
                exec(compile(source, page, "exec"), vars(script))
            elif block.info == "sh":
                run_commands(block.content)

    yield run_blocks
    for module in tmp_path.glob("*.py"):
        sys.modules.pop(module.stem, None)


def anchors(page):
    parsed = tokens(page)
    titles = (parsed[i + 1].content for i, t in enumerate(parsed) if t.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    for target in filter(None, (t.attrs.get("href") or t.attrs.get("src") for t in inline)):
        link = urlsplit(target)
        path = page.parent / unquote(link.path) if link.path else page
        if link.scheme:
            continue
        if not path.exists() or (link.fragment and unquote(link.fragment) not in anchors(path)):
            yield target


@each_page
def test_the_examples_run(page, run_page, capfd):
    run_page(page)
    if page.name == "tutorial.md":
        printed = capfd.readouterr().out.splitlines()
        shown = (t.content.splitlines() for t in tokens(page) if t.info == "text")
        lines = [line for block in shown for line in block if not line.startswith("time ")]
        assert [line for line in lines if line not in printed] == []


@each_page
def test_relative_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "block",
    [
        "sh\nsumcolor solve missing.json",
        "sh\nsumcolor methods # exit 2",
        "sh\nsumcolor solve missing.json | cat",
        "python\nassert 1 + 1 == 3",
    ],
)
def test_a_wrong_example_is_noticed(block, run_page):
    Path("page.md").write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError):
        run_page(Path("page.md"))


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# The `top`\n[a](page.md#the-top) [b](#bottom) ![c](gone.png) [d](.)")
    assert list(broken_links(page)) == ["#bottom", "gone.png"]


def missing_from(page, names):
    text = text_of(ROOT / "docs" / page)
    return [name for name in names if not re.search(rf"[`. ]{re.escape(name)}(?![\w-])", text)]


def test_every_method_is_in_the_index():
    assert missing_from("methods/README.md", [method.name for method in METHODS]) == []


def test_every_public_name_is_described():
    assert missing_from("python.md", sumcolor.__all__) == []


def test_every_command_and_the_main_options_are_described():
    commands = get_command(build_app()).commands
    parameters = [
        p for name in ("solve", "verify", "methods", "optima") for p in commands[name].params
    ]
    flags = [flag for p in parameters for flag in p.opts if flag.startswith("-")]
    assert missing_from("commands.md", [*commands, *flags]) == []

"""The manual's code runs, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import hurstbreak as hb

ROOT = Path(__file__).parents[1]
PAGES = {
    page: page.read_text("utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_blocks_run_and_print_what_is_shown(page, capsys):
    exec("\n".join(blocks(page, "python")), {"__name__": "manual"})
    printed = capsys.readouterr().out.split()
    for shown in blocks(page, "output"):
        assert " ".join(shown.split()) in " ".join(printed)


def test_commands_run():
    [commands] = blocks(ROOT / "docs/command-line.md", "sh")
    for line in commands.splitlines():
        done = subprocess.run([sys.executable, "-m", *shlex.split(line)], capture_output=True)
        assert done.returncode == 0, done.stderr


def test_the_design_file_is_valid():
    Path("design.toml").write_text(*blocks(ROOT / "docs/studies.md", "toml"))
    assert len(hb.study.read_design("design.toml").cells) == 6


def test_ci_calls_the_readmes_test_command():
    assert blocks(ROOT / "README.md", "sh")[1].strip() in (ROOT / ".ci/run").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]+)#?([\w-]*)\)", PAGES[page]):
        target = (page.parent / path).resolve()
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]

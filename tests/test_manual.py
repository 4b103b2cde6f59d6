"""The manual leads where it says, and names only commands and files that there are."""

import re
from pathlib import Path

import pytest

from deploy.cli import COMMANDS

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text())


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each as a file and an anchor, which may be empty."""
    for target in re.findall(r'(?:\]\(|<img src=")(?!https?:)([^)"]+)', prose(page)):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page.resolve(), anchor


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file), file.name


@each_page
def test_the_files_and_modules_that_it_names_exist(page):
    packages = "(?:api|benchmarks|deploy|examples|frontend|ops|tests|twin)"
    text = page.read_text()
    paths = re.findall(rf"[` ]({packages}/[\w/.*-]*[\w/*])", text)
    paths += [module.replace(".", "/") + ".py" for module in re.findall(rf"python -m ({packages}[\w.]+)", text)]
    assert [path for path in paths if not any(ROOT.glob(path))] == []


def test_every_page_is_listed_and_every_picture_shown():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links(README)}
    shown = {file for page in PAGES for file, _ in links(page)}
    assert {picture.resolve() for picture in (ROOT / "docs/images").iterdir()} <= shown


def test_every_command_is_described():
    described = re.findall(r"(?m)^\| `([\w-]+)", (ROOT / "docs/command-line.md").read_text())
    assert set(described) == set(COMMANDS)

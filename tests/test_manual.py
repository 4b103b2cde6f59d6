"""The manual leads where it says, names only files that there are, and its generated tables are fresh."""

import re
import subprocess
from pathlib import Path

import pytest

from tests import reference

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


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
    text = re.sub(r"```python\n# .*", "", page.read_text())  # a file that the reader is to make
    paths = re.findall(rf"[` ]({packages}/[\w/.*-]*[\w/*])", text)
    paths += [module.replace(".", "/") + ".py" for module in re.findall(rf"python -m ({packages}[\w.]+)", text)]
    assert [path for path in paths if not any(ROOT.glob(path))] == []


def test_the_pages_that_the_source_names_exist():
    found = subprocess.run(["git", "grep", "-ohE", r"docs/[a-z/-]+\.md"], cwd=ROOT, capture_output=True, text=True)
    if found.returncode > 1:
        pytest.skip("not a git checkout")
    assert {path for path in found.stdout.split() if not (ROOT / path).exists()} == set()


def test_every_page_is_listed_and_every_picture_shown():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links(README)}
    shown = {file for page in PAGES for file, _ in links(page)}
    assert {picture.resolve() for picture in (ROOT / "docs/images").iterdir()} <= shown


@pytest.mark.parametrize("page", reference.PAGES, ids=lambda page: page.stem)
def test_generated_tables_are_fresh(page):
    assert page.read_text() == reference.fresh(page), "Run: make reference"


def test_every_generated_table_is_shown_with_its_written_column_filled():
    blocks = [block for page in reference.PAGES for block in reference.BLOCK.findall(page.read_text())]
    assert sorted(name for name, _ in blocks) == sorted(reference.TABLES)
    for name, table in blocks:
        heading, *rows = table.splitlines()
        if heading.strip("| ").endswith(reference.WRITTEN):
            assert [row for row in rows if row.endswith("|  |")] == [], name

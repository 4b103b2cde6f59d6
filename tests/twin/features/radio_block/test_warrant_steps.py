from pathlib import Path

from twin.features.radio_block import sequence, templates
from twin.features.radio_block.wording import BUILT_IN


def test_the_manual_shows_the_steps_that_the_twin_follows():
    page = (Path(__file__).parents[4] / "docs/explanation/radio-block.md").read_text()
    table = page.split("| from | step | to |\n|---|---|---|\n")[1].split("\n\n")[0]
    rows = [[cell.strip() for cell in row.strip("|").split("|")] for row in table.splitlines()]
    shown = {(state, step, after) for before, step, after in rows for state in before.split(", ")}
    assert shown == {(state, step, after) for step, moves in sequence.STEPS.items() for state, after in moves.items()}


def test_the_built_in_wording_is_whole_and_passes_its_own_checks():
    assert [problem for template in BUILT_IN for problem in templates.problems(template)] == []
    for language in ("en", "es"):
        parts = {t.name for t in BUILT_IN if t.kind == "warrant" and t.language == language}
        assert parts == set(templates.WARRANT_BLANKS)

"""Nothing goes that an earlier release documented. If this fails, put it back: the lists do not change."""

from tests.deploy.promises import PROMISED, offered


def test_all_that_earlier_releases_promised_is_still_offered():
    promised = {line for path in PROMISED.glob("*.txt") for line in path.read_text().splitlines()}
    kinds = {"import", "command", "route", "event", "message", "state", "task", "app", "table"}
    assert kinds <= {line.split()[0] for line in promised}
    names = [line.split()[1] for line in promised if line.startswith("import ")]
    assert sorted(promised - offered(names)) == []

import pytest

from ops.importers import read_track_file


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def read(tmp_path, warnings):
    """Read text or bytes as a track file. Its name gives no hint of the format."""

    def read(content, **options):
        path = tmp_path / "Río Alto.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_track_file(path, warnings.append, **options)

    return read

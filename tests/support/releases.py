"""The code of other releases: the real 0.1.0, and the present one with changes."""

import io
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from tests.support.stack import ROOT

FIRST = "ca0c28c"  # release 0.1.0
SOURCE = ("twin", "ops", "api", "frontend", "deploy", "manage.py")


def first_release(folder: Path) -> Path:
    done = subprocess.run(["git", "-C", ROOT, "archive", FIRST, *SOURCE], capture_output=True)
    if done.returncode:
        pytest.skip(f"This checkout lacks the history back to {FIRST}, which is release 0.1.0.")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


def changed_release(folder: Path, *changes: tuple[str, str]) -> Path:
    """Each change replaces a text that stands exactly once in the source."""
    folder.mkdir()
    for name in SOURCE:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    for old, new in changes:
        [file] = [path for path in folder.rglob("*.py") if old in path.read_text()]
        assert file.read_text().count(old) == 1
        file.write_text(file.read_text().replace(old, new))
    return folder

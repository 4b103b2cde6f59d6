import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.faults.faults import FullDisk


@pytest.fixture
def small_disk(request):
    disk = Path(tempfile.mkdtemp(prefix="blockpost-disk-"))  # where PostgreSQL's user can reach it
    request.addfinalizer(disk.rmdir)
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=128m", "tmpfs", disk], check=False).returncode:
        pytest.skip("Mounting a small disk needs root, on Linux.")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.long
def test_the_disk_fills_and_is_cleared(small_disk, new_trial, database):
    trial = new_trial(database, disk=small_disk).begin()
    trial.suffer(FullDisk())
    trial.check()

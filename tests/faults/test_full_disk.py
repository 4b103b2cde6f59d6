import subprocess

import pytest

from tests.faults.faults import FullDisk


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=128m", "tmpfs", disk], check=False).returncode:
        pytest.skip("Mounting a small disk needs root, on Linux.")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.long
def test_the_disk_fills_and_is_cleared(small_disk, new_trial, database):
    trial = new_trial(database, disk=small_disk).begin()
    trial.suffer(FullDisk())
    trial.check()

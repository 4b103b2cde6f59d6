"""Blockpost as somebody gets it who does not work in this checkout."""

import os
import re
import shutil
import subprocess
import sys
import urllib.request
from zipfile import ZipFile

import pytest

from tests.support import stack as stacks
from tests.support.browser import log_in
from tests.support.stack import ROOT, Stack

PACKAGES = ("twin", "ops", "api", "frontend", "deploy")
NOT_FOR_THE_WHEEL = ("deploy/docker/", "deploy/systemd/", "deploy/Caddyfile")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy, since a build leaves files behind, and those of an earlier build would hide what is missing."""
    copy = tmp_path / "source"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, copy / package, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    return copy


def test_the_wheel_holds_every_file_of_the_packages(source, tmp_path):
    files = {
        str(path.relative_to(source)) for name in PACKAGES for path in (source / name).rglob("*") if path.is_file()
    }
    run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_wheel('..')", cwd=source)
    with ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {name for name in files if not name.startswith(NOT_FOR_THE_WHEEL)}


@pytest.mark.long
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_elsewhere_the_demo_runs_with_its_files_and_translations(
    way, source, tmp_path, open_page, monkeypatch
):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    pip = [tmp_path / "venv/bin/pip", "--quiet"]
    if way == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        package = next(tmp_path.glob("*.whl"))
    else:
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init"], ["add", "."], ["commit", "-m", "All"]):
            run(*git, *command)
        package = f"git+{source.as_uri()}"
    run(*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.txt", package)
    shutil.rmtree(source)

    monkeypatch.setattr(stacks, "MANAGE", [str(tmp_path / "venv/bin/blockpost")])
    stack = Stack(tmp_path)
    stack.environment.pop("PYTHONPATH", None)
    stack.from_nothing = True
    try:
        page = open_page(stack.start("demo"))
        log_in(page, *stack.demo_login())
        page.goto("/areas/demo/")
        page.locator("#trains").get_by_text("901").first.wait_for()
        for path in ("/plotly.min.js", "/static/admin/css/base.css", "/admin/"):
            assert page.request.get(path).ok
        assert re.search(r'"Playback": ?"(?!Playback)', page.request.get("/language/es.js").text())
        page.close()
        asking = urllib.request.Request(f"{stack.url}/login/", headers={"Accept-Language": "es"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(asking, timeout=60) as answer:
            assert "Contraseña" in answer.read().decode()
    finally:
        stack.stop()

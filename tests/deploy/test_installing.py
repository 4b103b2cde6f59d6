"""Blockpost as somebody gets it who does not work in this checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import urllib.request
from importlib.metadata import packages_distributions
from zipfile import ZipFile

import pytest

from tests.support import stack as stacks
from tests.support.desk import Desk
from tests.support.stack import ROOT, Stack

PACKAGES = ("twin", "ops", "api", "frontend", "deploy")
NOT_FOR_THE_WHEEL = ("deploy/docker/", "deploy/systemd/", "deploy/Caddyfile", "frontend/types/")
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


def build_wheel(source):
    run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_wheel('..')", cwd=source)
    return next(source.parent.glob("*.whl"))


def test_the_wheel_holds_every_file_of_the_packages(source):
    files = {
        str(path.relative_to(source)) for name in PACKAGES for path in (source / name).rglob("*") if path.is_file()
    }
    with ZipFile(build_wheel(source)) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {name for name in files if not name.startswith(NOT_FOR_THE_WHEEL)}


def imported(folder):
    """The distributions that each module imported there can come from."""
    nodes = [node for path in (ROOT / folder).rglob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    foreign = {module.partition(".")[0] for module in modules} - {*sys.stdlib_module_names, *PACKAGES, "_typeshed"}
    sources = packages_distributions()
    return {name: {re.sub("[_.]", "-", each.lower()) for each in sources.get(name, ())} for name in foreign}


def test_all_that_is_imported_is_declared_and_all_that_is_patched_is_bounded():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    declared = {re.match(r"[\w-]+", line)[0]: line for line in wanted}
    assert not [name for folder in PACKAGES for name, sources in imported(folder).items() if not sources & {*declared}]
    patched = {source for sources in imported("deploy/patches").values() for source in sources} & {*declared}
    assert all("<" in declared[name] for name in {*patched, "twisted", "kombu"})


def demo_works(folder, source):
    folder.mkdir()
    stack = Stack(folder)
    stack.environment.pop("PYTHONPATH", None)
    stack.from_nothing = True
    try:
        desk = Desk(stack.start("demo"), "demo", stack.demo_login())
        assert "Positions of train" in desk.read(f"{stack.url}/areas/demo/history/")
        for page in ("areas/demo/", "admin/", "plotly.min.js", "static/admin/css/base.css"):
            assert desk.read(f"{stack.url}/{page}")
        scripts = source / "frontend/static"
        for file in [*scripts.rglob("*.js"), *scripts.rglob("*.css")]:
            assert desk.read(f"{stack.url}/static/{file.relative_to(scripts)}") == file.read_text()
        assert "Moviola" in desk.read(f"{stack.url}/language/es.js")
        asking = urllib.request.Request(f"{stack.url}/login/", headers={"Accept-Language": "es"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(asking, timeout=60) as answer:
            assert "señalización" in answer.read().decode()
    finally:
        stack.stop()


@pytest.mark.long
def test_the_demo_runs_from_a_wheel_and_from_a_git_url(source, tmp_path, monkeypatch):
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    monkeypatch.setattr(stacks, "MANAGE", [str(tmp_path / "venv/bin/blockpost")])
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "venv/bin/python", "--quiet"]
    install = [*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.txt"]
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(*git, *command)

    run(*install, build_wheel(source))
    demo_works(tmp_path / "from the wheel", source)
    run(*pip, "uninstall", "--yes", "blockpost")
    run(*install, f"git+{source.as_uri()}")
    demo_works(tmp_path / "from git", source)

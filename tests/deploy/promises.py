"""What a release promises to those who build on it, one line each: `python -m tests.deploy.promises`.

That writes promised/RELEASE.txt. Run it once for each release, and never again for one that has been released.
"""

import argparse
import inspect
import os
import re
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import django

import deploy
from ops.release import RELEASE
from tests.deploy import full_day

PROMISED = Path(__file__).with_name("promised")
ROOT = Path(deploy.__file__).parents[1]
OURS = "(?:twin|ops|api|frontend|deploy)"
# Named by service files, and by migrations that have been applied.
ALSO = ["deploy.cli.main", "deploy.settings", "deploy.celery.app", "api.models.printable"]


def offered(names):
    """`names` are the Python names to look into. Those that have gone are left out."""
    parts = (_python(names), _commands(), _settings(), _routes(), _openapi(), _storage(), _tasks(), _twin())
    return {line for part in parts for line in part}


def _python(names):
    for name in names:
        try:
            found = resolve_name(name)
        except (ImportError, AttributeError):
            continue
        yield f"import {name}"
        yield from _parameters(name, found)
        for member in dir(found) if inspect.isclass(found) else ():
            if not member.startswith("_") and not hasattr(Exception, member):
                yield f"member {name}.{member}"
                yield from _parameters(f"{name}.{member}", getattr(found, member))


def _parameters(name, found):
    if inspect.isroutine(found) or (inspect.isclass(found) and not issubclass(found, Exception)):
        for place, each in enumerate(inspect.signature(found).parameters.values()):
            if each.name != "self":
                yield f"parameter {name} {each.name}" + ("" if each.kind == each.KEYWORD_ONLY else f" at {place}")


def _commands():
    from deploy.cli import COMMANDS

    def flags(name, parser):
        yield f"command {name}"
        for action in parser._actions:
            yield from (f"command {name} {flag}" for flag in action.option_strings)
            if isinstance(action, argparse._SubParsersAction):
                for word, each in action.choices.items():
                    yield from flags(f"{name} {word}", each)
            else:
                option = " ".join([name, *action.option_strings[-1:]])
                yield from (f"command {option} {choice}" for choice in action.choices or ())

    for name, (module, _) in COMMANDS.items():
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"deploy.commands.{module}").add_arguments(parser)
        yield from flags(name, parser)
    for path in (ROOT / "deploy").rglob("*.py"):
        if path.stem == "__main__" or '__name__ == "__main__"' in path.read_text():
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__main__")
            yield f"command python -m {module}"


def _settings():
    for path in (ROOT / "deploy").rglob("*.py"):
        yield from (f"setting {name}" for name in re.findall(r'"(BLOCKPOST_\w+|\w+_URL)"', path.read_text()))


def _routes():
    from django.urls import get_resolver

    from api.sockets.routing import websocket_urlpatterns

    def walk(patterns, before=""):
        for each in patterns:
            route = before + re.sub("<[^>]*>", "*", str(each.pattern))
            if not hasattr(each, "url_patterns") or route == "admin/":
                yield f"route /{route}"
            else:
                yield from walk(each.url_patterns, route)

    return walk([*get_resolver().url_patterns, *websocket_urlpatterns])


def _openapi():
    from api.urls import api

    schema = api.get_openapi_schema()
    for path, operations in schema["paths"].items():
        for method, each in operations.items():
            yield f"route {method.upper()} {path} as {each['operationId']}"
            yield from (f"route {method.upper()} {path} takes {it['name']}" for it in each.get("parameters", ()))
    for each in schema["components"]["schemas"].values():
        fields = each.get("properties", {})
        if "at" in fields and "const" in fields.get("type", ()):
            for field in fields:
                yield f"event {fields['type']['const']} {field}"
                if field not in each["required"]:
                    yield f"event {fields['type']['const']} {field} is optional"


def _storage():
    from django.apps import apps

    yield from (f"app {app.label}" for app in apps.get_app_configs() if list(app.get_models()))
    yield from (f"table {model._meta.db_table}" for model in apps.get_models())


def _tasks():
    from deploy.celery import app

    app.autodiscover_tasks(force=True)
    return (f"task {name}" for name in app.tasks if not name.startswith("celery."))


def _twin():
    from twin.core import Twin
    from twin.track.file import load_network

    twin, lines = Twin(load_network(full_day.network("full"))), set()

    def apply(event):
        outcome = twin.apply({**event, "received": day.now}).to_json()
        assert outcome["ok"] == day.expected[-1], (event, outcome)
        lines.update(f"outcome {key}" for key in outcome)
        lines.update(f"message {each['type']} {key}" for each in outcome["messages"] for key in each)
        lines.update(f"state {path}" for path in _keys(twin.state()))

    day = full_day.Day(apply, twin.ask)
    day.work()
    return lines


def _keys(value, path=""):
    by_id = re.fullmatch(r"\w+|notices\.\*\.trains|warrants\.\*\.switches", path)
    if isinstance(value, dict):
        for key, each in value.items():
            yield (inner := f"{path}.{'*' if by_id else key}".lstrip("."))
            yield from _keys(each, inner)
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _keys(each, f"{path}[]")


def documented():
    """Of a class's members, only those that the manual or an example speaks of."""
    files = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "examples").glob("*.py")]
    text = "\n".join(path.read_text() for path in files)
    imports = re.findall(rf"(?m)^from ({OURS}[\w.]*) import (.+)", text)
    names = {f"{module}.{name}" for module, listed in imports for name in listed.split(", ")}
    names |= {*re.findall(r"`((?:twin|api\.client)\.[\w.]+)", text), *ALSO}
    words = set(re.findall(r"[.`](\w+)", text))
    lines = offered(names)
    unspoken = {line.split()[1] for line in lines if line.startswith("member ") and line.split(".")[-1] not in words}
    scripts = {line for line in lines if re.fullmatch(r"route .*\.js", line)}  # only our own pages ask for them
    return sorted(line for line in lines - scripts if line.split()[1] not in unspoken)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.support.settings"
    django.setup()
    (PROMISED / f"{RELEASE}.txt").write_text("".join(f"{line}\n" for line in documented()))

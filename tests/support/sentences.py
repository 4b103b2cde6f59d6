"""The English that the twin and the server can say. `python -m tests.support.sentences` prints what has no pattern."""

import ast
import random
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from ops.language.stored import BETWEEN_SENTENCES, BLANK, patterns
from ops.register.words import is_quoted, plain
from tests.support import scenarios
from tests.support.careless import careless_events
from twin.core import Twin
from twin.installed import ALARM_KINDS as KINDS

ROOT = Path(__file__).parents[2]
# Every phrase in these can reach a page.
SPEAKING = (
    "twin/**/*.py",
    "ops/journal/entries.py",
    "ops/playback/moments.py",
    "ops/playback/player.py",
    "ops/playback/timeline.py",
    "ops/register/chain.py",
    "ops/yard/judging.py",
    "ops/yard/modes.py",
)
# In these, only whole sentences: the rest is the API's reference, or the names of columns.
_ROUTES = "auth/credentials auth/revocations intake/admission intake/appending refusals rest/questions rest/routes"
ANSWERING = (*(f"api/{name}.py" for name in _ROUTES.split()), "api/sockets/cab.py")
# These speak to a programmer or on the command line, or have wording in both languages.
SILENT = (
    "twin/kernel/texts.py",
    "twin/kernel/timers.py",
    "twin/railway/assembly.py",
    "twin/wire.py",
    "twin/simulator/",
    "twin/onboard/",
    "twin/recording.py",
    "twin/features/radio_block/wording.py",
)
NEVER_SHOWN = {"outlast its cause", "It has format {}, and this release reads up to {}."}
_NO_PROSE = re.compile(r" \| |%s|\(events|^[\w ]* \w+_\w+ \w+ [\w ]*$")  # a type, a log line, SQL, a list of keys
_SPOKEN = ("detail", "why")
_TAKE_NO_PROSE = {
    "compile",
    "sub",
    "split",
    "fullmatch",
    "exception",
    "warning",
    "info",
    "removeprefix",
    "_",
    "gettext",
    "say",
    "say_as",
    "say_n",
}


def _phrases(node: ast.AST) -> Iterator[str]:
    """Each string in the code, with {} for what is filled in."""
    match node:
        case ast.Expr(value=ast.Constant()) | ast.Assert():
            return
        case ast.Call(func=ast.Attribute(attr=name) | ast.Name(id=name)) if name in _TAKE_NO_PROSE:
            return
        case ast.Constant(value=str(text)) if text.split()[:1] not in (["SELECT"], ["INSERT"], ["UPDATE"]):
            yield text
        case ast.JoinedStr(values=values):
            yield "".join(value.value if isinstance(value, ast.Constant) else "{}" for value in values)
            for value in values:
                if isinstance(value, ast.FormattedValue):
                    yield from _phrases(value.value)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _phrases(child)


def said_in(source: str, *, whole: bool = False) -> Iterator[str]:
    for phrase in _phrases(ast.parse(source)):
        if " " in phrase and not _NO_PROSE.search(phrase) and (phrase.endswith(".") or not whole):
            for each in BETWEEN_SENTENCES.split(phrase)[::2]:
                if re.search("[a-z]{2}", each) and each not in NEVER_SHOWN:
                    yield each


def said() -> dict[str, str]:
    """Each with a file that says it."""
    return {
        each: name
        for wanted in (*SPEAKING, *ANSWERING)
        for path in sorted(ROOT.glob(wanted))
        if not (name := path.relative_to(ROOT).as_posix()).startswith(SILENT)
        for each in said_in(path.read_text(), whole=wanted in ANSWERING)
    }


def unmatched(phrases: dict[str, str]) -> dict[str, str]:
    """Those whose words no one pattern has, in their order. A phrase may be only a piece of what is finally said."""
    known = "\n".join(BLANK.sub("{}", entry.english) for entry in patterns()).lower() + "\n{} and {} or {}"

    def shape(phrase: str) -> str:
        runs = (run.strip(" .:,{}") for run in re.split(r"\{\w*\}", phrase.lower()))
        return ".*".join(re.escape(run) for run in runs if run)

    return {phrase: path for phrase, path in phrases.items() if not re.search(shape(phrase), known)}


@cache
def heard() -> list[str]:
    """All that a twin says to the scenarios and to careless people, and would say if asked about each train."""
    texts = [text for kind, about in KINDS.items() for text in (plain(kind), about.advice)]

    def listen(value: object) -> None:
        if isinstance(value, dict):
            texts.extend(value[key] for key in _SPOKEN if isinstance(value.get(key), str) and " " in value[key])
            texts.extend(value["why"] if isinstance(value.get("why"), list) else ())
        for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
            listen(each)

    def run(twin: Twin, events: Iterable[dict[str, Any]], asks_every: int) -> None:
        for number, event in enumerate(events):
            outcome = twin.apply(event)
            listen([outcome.to_json(), outcome.records])
            for record in (record for record in outcome.records if record["kind"] in ("register", "alarm")):
                step = record["step"] if record["kind"] == "register" else f"alarm {record['step']}"
                texts.extend([plain(step), "" if is_quoted(step) else record.get("text") or ""])
            if number % asks_every == 0:
                listen([twin.state(), twin.ask({"type": "warrant.suggest"})])

    for _, story in scenarios.all_scenarios():
        network = scenarios.network(story["network"], story.get("rules"), story.get("detection"))
        run(Twin(network), (event for _, event, _ in scenarios.expand(story["steps"], network)), 8)
    for seed, name in enumerate(("line", "junction", "loops", "loops")):
        twin = Twin(scenarios.network(name))
        run(twin, careless_events(random.Random(seed), twin, 600), 10)
    return sorted(set(texts) - {""})


if __name__ == "__main__":
    for phrase, path in unmatched(said()).items():
        print(f"{path}: {phrase}")

"""The twin of some later release, whose rules are not today's."""

from types import SimpleNamespace

from twin import events
from twin.features import alarms
from twin.features.positioning import crowding
from twin.features.radio_block import checks, holding, supervision, templates, text
from twin.features.radio_block.obstacles import Obstacles, OnSight
from twin.installed import FEATURES, RULES
from twin.kernel.holds import Holds
from twin.kernel.outcome import Refusal
from twin.railway import hooks


def stricter(monkeypatch, *types):
    """It refuses these types of event, or with none, all that can be asked for."""

    def refuse(railway, event):
        raise Refusal("conflict", "Not under the new rules.")

    for name in types or events.ASKING_TYPES:
        monkeypatch.setitem(RULES, events.EVENTS[name], refuse)


def giving_nothing_back(monkeypatch):
    monkeypatch.setattr(supervision, "_give_back", lambda *_: None)


def failing_to_write(monkeypatch):
    monkeypatch.setattr(text, "write", lambda *_: 1 / 0)


def with_another_form_of_placing(monkeypatch):
    def read(raw):
        raise Refusal("invalid", "It needs a new field.")

    monkeypatch.setattr(events.EVENTS["place"], "read", read)


def looser(monkeypatch):
    """It lets anybody have any track, gives a warrant's track back at once, and words things otherwise."""

    def give_back(railway, train, warrant):
        warrant.route.blocks, warrant.kept = warrant.route.blocks[-1:], []
        holding.hold(railway, warrant)

    fill = templates.fill
    monkeypatch.setattr(Holds, "need_blocks", lambda *_, **__: None)
    monkeypatch.setattr(Holds, "need_switches", lambda *_, **__: None)
    monkeypatch.setattr(Obstacles, "need_confirmed", lambda *_: None)
    monkeypatch.setattr(Obstacles, "need_clear", lambda *_, **__: OnSight())
    monkeypatch.setattr(checks, "need_emergency", lambda *_: None)
    monkeypatch.setattr(supervision, "_give_back", give_back)
    monkeypatch.setattr(templates, "fill", lambda text, values: fill(text, values).upper())


def revisions_judged_the_other_way(monkeypatch):
    def objections(old, graph, alteration):
        return [] if alteration.recut else [Refusal("occupied", "Not under the new rules.")]

    monkeypatch.setitem(FEATURES.hooks, hooks.IN_THE_WAY, (objections,))
    monkeypatch.setitem(FEATURES.hooks, hooks.PROMISED, ())


def blind_to_two_trains(monkeypatch):
    raise_alarm = alarms.raise_alarm

    def but_for_that(railway, kind, *facts, **more):
        if kind != "two_trains":
            raise_alarm(railway, kind, *facts, **more)

    monkeypatch.setattr(crowding, "alarms", SimpleNamespace(**vars(alarms) | {"raise_alarm": but_for_that}))

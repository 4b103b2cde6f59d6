"""Every move that is given can be finished."""

import pytest

from tests.support.desk import LOOPS
from tests.support.dispatching import Line


@pytest.mark.parametrize(
    ("length", "to", "short", "there", "overhang"),
    [(420, "B1U", ("b1", 20), ("b1", 420), ["BW"]), (1100, "e:end", ("e", 20), ("e", 980), ["B1", "BE"])],
)
def test_a_train_longer_than_its_last_block_completes_and_still_protects_its_tail(length, to, short, there, overhang):
    line = Line({"901": length})
    line.place("901", "m", 3000)
    options = {it["to"]: it["overhang"] for it in line.twin.ask({"type": "warrant.options", "train": "901"})["options"]}
    assert (options["BU"], sorted(options[to])) == ([], overhang)
    line.give("w1", "901", to, via=["B1"])
    line.place("901", *short)
    assert line.attempt("warrant.complete", warrant="w1").reason == "not_arrived"
    front, margins = {"track": there[0], "offset": there[1]}, {"ahead": 5, "behind": 5}
    line.do("position", train="901", front=front, direction="up", speed=3, **margins)
    assert line.attempt("warrant.complete", warrant="w1").reason == "not_arrived"
    line.place("901", *there)
    line.do("warrant.complete", warrant="w1")
    assert line.attempt("possession.take", possession="p", blocks=overhang[-1:]).reason == "occupied"
    line.do("train.remove", train="901")


def test_a_long_train_whose_margin_is_past_its_last_block_has_not_arrived():
    line = Line({"901": 420})
    line.place("901", "m", 3000)
    line.give("w1", "901", "B1U")
    line.do("position", train="901", front={"track": "b1", "offset": 435}, direction="up", speed=0, ahead=30, behind=5)
    assert line.attempt("warrant.complete", warrant="w1").reason == "not_arrived"


def test_a_train_that_fits_its_last_block_must_still_be_wholly_inside_it():
    line = Line({"901": 300})
    line.place("901", "m", 3000)
    line.give("w1", "901", "B1U")
    line.place("901", "b1", 300)
    assert line.attempt("warrant.complete", warrant="w1").reason == "not_arrived"


def test_a_rescuers_warrant_ends_when_it_is_coupled_to_the_train_that_it_was_sent_to():
    def couple():
        return line.attempt("couple", train="902", vehicles=["901"])

    line = Line()
    line.place("902", "m", 1500)
    line.place("901", "m", 1400)
    line.give("w1", "901", "BU", on_sight=True)
    assert couple().reason == "not_arrived"  # no position since the read-back
    line.place("901", "m", 300)
    assert couple().reason == "not_arrived"
    line.place("901", "m", 1450)
    line.do("warrant.propose", warrant="w2", train="901", to="B1U", accept_unknown=True, on_sight=True)
    assert (couple().reason, line["warrants"]["w1"]["state"]) == ("conflict", "in_force")
    line.do("warrant.cancel", warrant="w2")
    assert couple().ok
    assert (line["warrants"]["w1"]["state"], line["trains"]["902"]["vehicles"]) == ("completed", ["902", "901"])
    line.give("w3", "902", "B1U")


def test_a_rescuer_that_has_come_from_the_front_is_not_laid_behind():
    line = Line({"901": 300})
    line.place("902", "m", 1950)
    line.place("901", "b1", 100, "down")
    line.give("w1", "901", "AD", on_sight=True)
    line.place("901", "m", 1955, "down")
    assert "facing the other way" in line.attempt("couple", train="902", vehicles=["901"]).detail
    line.place("902", "m", 1910, "down")
    line.do("couple", train="902", vehicles=["901"])
    line.place("902", "m", 1910, "down")
    assert line.attempt("possession.take", possession="p", blocks=["M2"]).reason == "occupied"


def test_a_long_train_has_not_arrived_far_short_of_a_border_nor_past_its_limit():
    line = Line({"901": 1100})
    line.place("901", "m", 3000)
    line.give("w1", "901", "e:end", via=["B1"])
    line.place("901", "e", 60)
    assert line.attempt("warrant.complete", warrant="w1").reason == "not_arrived"

    line = Line({"901": 600})
    line.place("901", "m", 3000)
    line.give("w1", "901", "e:end", via=["B1"])
    line.give("w2", "901", "B1U")
    line.place("901", "e", 20)
    assert line.attempt("warrant.complete", warrant="w2").reason == "not_arrived"


def test_any_other_warrant_keeps_its_train_from_being_coupled():
    line = Line()
    line.place("901", "m", 1450)
    line.give("w1", "901", "BU")
    line.place("902", "m", 1500)
    line.place("901", "m", 1450)
    assert line.attempt("couple", train="902", vehicles=["901"]).reason == "conflict"


def test_a_train_that_has_left_is_still_listed_and_can_be_uncoupled():
    line = Line()
    line.place("901", "e", 900)
    line.do("couple", train="901", vehicles=["902"])
    line.do("train.remove", train="901")
    assert line["coupled"] == {"901": {"vehicles": ["902"]}}
    line.do("uncouple", train="901", vehicles=["902"])
    assert line["coupled"] == {}
    line.place("902", "e", 900, "down")


@pytest.mark.parametrize(
    ("language", "train", "to", "right"),
    [
        ("en", "Train 901", "limit B1U", True),
        ("en", "train901", "signal b1u", True),
        ("es", "Tren 901", "límite B1U", True),
        ("es", "el tren 901,", "hasta la senal B1U", True),
        ("en", "Train 902", "B1U", False),
        ("en", "Train", "B1U", False),
        ("en", "not train 901", "B1U", False),
        ("en", "901", "signal B2U", False),
        ("en", "901", "beyond signal B1U", False),
    ],
)
def test_a_read_back_may_be_typed_as_it_is_said(language, train, to, right):
    line = Line()
    line.do("templates.set", language=language)
    line.place("901", "a1", 350)
    line.dictate("w1", "901", "B1U")
    assert line.attempt("warrant.read_back", warrant="w1", train=train, to=to).ok == right


def test_a_name_that_begins_with_such_a_word_is_not_taken_for_another():
    line = Line()
    line.do("vehicle.register", vehicle=LOOPS["vehicles"][0] | {"id": "Train 901"})
    line.place("901", "a1", 350)
    line.dictate("w1", "901", "B1U")
    assert line.attempt("warrant.read_back", warrant="w1", train="train 901", to="B1U").reason == "read_back_mismatch"

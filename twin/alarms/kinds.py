"""Each kind of alarm: how urgent it is, and what to do about it."""

from typing import Literal, NamedTuple

RANK = {"high": 0, "medium": 1, "low": 2}


class Kind(NamedTuple):
    about: Literal["block", "train", "gateway", "switch", "area"]
    priority: Literal["high", "medium", "low"]
    advice: str
    collision: bool = False  # it warns of one, so it cannot be shelved
    settle: float = 60.0  # back within this many seconds, it is the same occurrence


def _collision(about: Literal["block", "train"], advice: str, settle: float = 10.0) -> Kind:
    return Kind(about, "high", advice, collision=True, settle=settle)


# With no settling time are those that only a deliberate act ends: they cannot flicker, so each return is news.
KINDS = {
    "overrun": _collision(
        "train", "Stop this train and any that could meet it. Then place it and give a new warrant.", settle=0
    ),
    "warrant_obstructed": _collision(
        "train", "Stop the train that holds the warrant at once, by radio. Then cancel the warrant."
    ),
    "authority_overlap": _collision("train", "Its controller is at fault. Stop this train and any that it could meet."),
    "unexplained_axles": _collision(
        "train", "Something else may be on the line beside this train. Call the driver and stop movements."
    ),
    "train_parted": _collision(
        "train", "Vehicles may be left on the line. Call the driver, and let nothing follow this train."
    ),
    "two_trains": _collision("block", "Unless they are meant to share it, stop both trains and call their drivers."),
    "position_mismatch": _collision(
        "train", "Both places are protected. Ask the driver where the train is, then place it."
    ),
    "vehicle_moved": _collision(
        "train", "Have it checked and secured. It must pass two beacons, or be placed, before it runs normally.", 0
    ),
    "twin_fault": Kind(
        "area",
        "high",
        "The diagram may be wrong. Confirm positions by radio, repeat a lost command, and call the administrator.",
        settle=0,
    ),
    "rules_changed": Kind(
        "area", "high", "Check it. If it is safe, acknowledge this and it goes on. If it is not, end it.", settle=0
    ),
    "events_lost": Kind(
        "area",
        "high",
        "The diagram may be wrong. Confirm every train, warrant and possession by radio before giving more track.",
        settle=0,
    ),
    "data_damaged": Kind("area", "medium", "Tell the administrator: the disk may be failing.", settle=0),
    "clock_set_back": Kind(
        "area", "medium", "Check the time, and that every block is known again. Tell the administrator.", settle=0
    ),
    "not_watched": Kind("train", "low", "Have the sensor checked. The train will need a localisation run."),
    "gnss_mismatch": Kind("train", "low", "Its odometer or its GNSS is wrong. If this lasts, have them checked."),
    "clock_offset": Kind("gateway", "medium", "Have its clock set from GNSS, a radio clock or NTP."),
    "link_lost": Kind(
        "gateway", "medium", "Whatever it reports is unknown until it is back. Call maintenance, or the driver."
    ),
    "detection_disturbed": Kind(
        "block", "medium", "Let a train sweep the block, or have it checked on the ground and then declare it clear."
    ),
    "unidentified_occupancy": Kind(
        "block", "medium", "Find out what is there. Place the train, take a possession, or have the detection checked."
    ),
    "switch_failed": Kind(
        "switch", "medium", "Let nothing over it until it is detected, or secured on the ground. Call maintenance."
    ),
    "off_service": Kind(
        "train", "medium", "Call the driver and check the route. If the move is meant, change or release the service."
    ),
    "position_stale": Kind("train", "medium", "Call the driver and ask where the train is."),
    "axle_mismatch": Kind(
        "train", "medium", "Check the formation with the driver, then couple or uncouple vehicles here to match."
    ),
}

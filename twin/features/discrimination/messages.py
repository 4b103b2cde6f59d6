"""What this feature sends, and whether that is still true after waiting."""

from typing import Literal

from twin.railway import Railway
from twin.railway.railway import Message


class Discriminated(Message):
    """The train is known to be alone."""

    type: Literal["discriminated"]


class DiscriminationLost(Message):
    """It no longer is. `detail` says why."""

    type: Literal["discrimination_lost"]
    detail: str


def is_discriminated(railway: Railway, message: Message) -> bool:
    train = railway.trains.get(message["to"])
    return train is not None and train.discriminated

"""The events that the twin takes: reports from the field and dispatchers' commands."""

from twin.events.alarms import *  # noqa: F403
from twin.events.base import *  # noqa: F403
from twin.events.decoding import *  # noqa: F403
from twin.events.detection import *  # noqa: F403
from twin.events.people import *  # noqa: F403
from twin.events.radio_block import *  # noqa: F403
from twin.events.reservations import *  # noqa: F403
from twin.events.services import *  # noqa: F403
from twin.events.trains import *  # noqa: F403
from twin.events.yard import *  # noqa: F403

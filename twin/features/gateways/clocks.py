"""How far each gateway's clock is from the server's.

An event's `at` less its `received` is the clock's offset less the delay on the way. The quickest events show it best,
so the estimate is the second highest of each spell: the highest may be one badly dated event.
"""

from twin.features import alarms
from twin.kernel.texts import say
from twin.railway import Railway
from twin.railway.state import GatewayState

_SPELL = 10.0  # seconds
_LEAST_SAMPLES = 3


def observe(railway: Railway, name: str, gateway: GatewayState, at: float) -> bool:
    """True if a clock that was too far ahead for its reports to be taken is now right again."""
    mended = False
    if gateway.samples >= _LEAST_SAMPLES and railway.received >= gateway.spell_from + _SPELL:
        before = gateway.clock_offset or 0.0
        _conclude(railway, name, gateway)
        mended = before > railway.rules.clock_tolerance >= (gateway.clock_offset or 0.0)
    if not gateway.samples:
        gateway.spell_from = railway.received
    gateway.samples += 1
    lead = at - railway.received
    if len(gateway.leads) < 2 or lead > gateway.leads[0]:
        gateway.leads = sorted([*gateway.leads, lead])[-2:]
    return mended


def _conclude(railway: Railway, name: str, gateway: GatewayState) -> None:
    rules = railway.rules
    offset = gateway.clock_offset = round(gateway.leads[0], 3)
    gateway.samples, gateway.leads = 0, []
    # Behind, it makes everything look late: detection falls silent, and a train's reports are nearly stale.
    behind = rules.detection_delay if railway.watched_by[name] else rules.report_timeout / 2
    if offset > rules.clock_tolerance:
        detail = say(
            "The clock of gateway {gateway} is {seconds:.1f} s ahead, so its events are refused.",
            gateway=name,
            seconds=offset,
        )
    elif offset < -behind:
        detail = say(
            "The clock of gateway {gateway} is {seconds:.1f} s behind, or its link is that slow.",
            gateway=name,
            seconds=-offset,
        )
    else:
        alarms.clear_alarm(railway, "clock_offset", name)
        return
    alarms.raise_alarm(railway, "clock_offset", name, detail)

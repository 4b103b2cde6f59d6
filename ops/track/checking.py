"""All that the checks have to say about a draft."""

from typing import NamedTuple

import msgspec

from ops.track.changes import Plain
from twin.kernel.texts import say
from twin.track import checks
from twin.track.doubts import doubts
from twin.track.findings import Finding
from twin.track.network import Network, in_plain_words


class Checked(NamedTuple):
    network: Network | None  # None if a figure is out of range
    errors: list[Finding]
    warnings: list[Finding]  # looked for only once there are no errors


def check(plain: Plain) -> Checked:
    try:
        network = msgspec.convert(plain, Network)
    except msgspec.ValidationError as error:
        words = in_plain_words(error)
        table, _, rest = words.partition("`$.")[2].partition("[")
        subject = plain[table][int(rest.partition("]")[0])]["id"] if rest else ""
        text = say("{subject}: {problem}.", subject=subject or say("The area"), problem=words)
        return Checked(
            None,
            [Finding(say("Values out of range"), table if rest else "rules", subject, text, say("Correct it."))],
            [],
        )
    errors = list(checks.errors(network))
    return Checked(network, errors, [] if errors else doubts(network))

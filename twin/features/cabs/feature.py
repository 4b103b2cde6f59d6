"""What this feature declares."""

from twin.features.cabs import signing_on, view
from twin.features.cabs.state import Cabs
from twin.features.trains.fleet import EXPECTED
from twin.railway import hooks
from twin.railway.feature import Feature, Table

FEATURE = Feature(
    rules=(signing_on.sign_on, signing_on.sign_off, signing_on.link),
    state=Cabs,
    timeouts={"cab": signing_on.check},
    view=(Table("cabs", lambda railway: sorted(railway.parts[Cabs].cabs), view.cab),),
    hooks=(
        hooks.SENT_BY_A_PERSON.calls(signing_on.check_sender),
        EXPECTED.calls(lambda railway, train: train in railway.parts[Cabs].cabs),
    ),
)

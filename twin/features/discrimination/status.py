"""Becoming discriminated, and ceasing to be."""

from twin.features import alarms
from twin.features.discrimination import messages
from twin.kernel.texts import english, verbatim
from twin.railway import Railway
from twin.railway.state import TrainState


def gain(railway: Railway, train: TrainState) -> None:
    train.discriminated, train.lost_because = True, None
    railway.set_footing(train, train.on, {})
    railway.send(messages.Discriminated(type="discriminated", to=train.id))
    railway.record("discrimination", train.id, discriminated=True)
    alarms.clear_alarm(railway, "unexplained_axles", train.id)
    _changed(railway, train)


def lose(railway: Railway, train: TrainState, because: str) -> None:
    if not train.discriminated:
        return
    train.discriminated, train.lost_because, train.lost_at = False, verbatim(because), railway.now
    railway.send(messages.DiscriminationLost(type="discrimination_lost", to=train.id, detail=english(because)))
    railway.record("discrimination", train.id, discriminated=False, because=because)
    for name in (*train.on, *train.left):
        # What has just left these blocks may not have been this train after all.
        if vacating := railway.blocks[name].vacating:
            vacating.protected = True
    _changed(railway, train)


def _changed(railway: Railway, train: TrainState) -> None:
    railway.train_changed(train.id)
    for name in (*train.on, *train.left):
        railway.block_changed(name)

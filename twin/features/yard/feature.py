"""What this feature declares."""

from twin.features.gateways.links import HAS_EQUIPMENT
from twin.features.trains.presence import LEAVING
from twin.features.yard import beacons, delivery, forgetting, messages, sensors, stabling, view, watching
from twin.features.yard.state import Yard
from twin.kernel.texts import say
from twin.railway import hooks
from twin.railway.feature import AlarmKind, Columns, Delivery, Feature, Headlines, Table, collision

FEATURE = Feature(
    rules=(
        stabling.stable,
        stabling.wake,
        beacons.passed,
        watching.scan,
        watching.displacement,
        sensors.note_conditions,
        sensors.set_mode,
    ),
    state=Yard,
    alarms={
        "vehicle_moved": collision(
            "train",
            say("Have it checked and secured. It must pass two beacons, or be placed, before it runs normally."),
            0,
        ),
        "not_watched": AlarmKind(
            "train",
            "low",
            say("Have the sensor checked. The train will need a localisation run."),
            silenced_by=sensors.gateway_watching,
        ),
    },
    view=(
        Headlines(view.headlines),
        Columns("trains", view.train),
        Table("sensors", lambda railway: railway.graph.sensors, view.sensor),
    ),
    messages=(
        Delivery(messages.RestorePosition, delivery.is_restored),
        Delivery(messages.Relocalise, delivery.is_lost),
        Delivery(messages.SensorOn, delivery.watch_goes_on, delivery.SENSOR),
        Delivery(messages.SensorQuery, delivery.watch_goes_on, delivery.SENSOR),
        Delivery(messages.SensorOff, delivery.is_idle, delivery.SENSOR),
        Delivery(messages.SensorMode, delivery.is_the_mode, delivery.SENSOR),
    ),
    hooks=(
        hooks.REVIEW_TRAIN.calls(watching.supervise),
        HAS_EQUIPMENT.calls(lambda railway, gateway: gateway in railway.parts[Yard].sensor_routes.values()),
        LEAVING.calls(forgetting.forget_train),
        hooks.FORGET_TRACK.calls(forgetting.forget_track),
        hooks.FORGET_VEHICLE.calls(forgetting.forget_vehicle),
    ),
)

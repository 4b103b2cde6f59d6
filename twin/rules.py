"""Which rule takes which event."""

from collections.abc import Callable
from typing import Any

from twin import cabs, events, shifts
from twin.alarms import handling as alarms
from twin.detection import reports as detection
from twin.detection import switches
from twin.positioning import gnss, requests, sections
from twin.radio_block import modes, notices, possessions, templates, warrants
from twin.railway import Railway
from twin.record import damage, grants
from twin.reservations import authorities, tables
from twin.services import plan
from twin.trains import formation
from twin.trains import reports as trains
from twin.yard import beacons, sensors, stabling, watching

RULES: dict[type[events.Event], Callable[[Railway, Any], None]] = {
    events.Contest: grants.contest,
    events.Damage: damage.note,
    events.Axles: detection.axles,
    events.AxlesPassed: detection.axles_passed,
    events.Occupancy: detection.occupancy,
    events.ClearBlock: detection.clear,
    events.SwitchReport: switches.report,
    events.Position: trains.position,
    events.Gnss: gnss.fix,
    events.Odometry: sections.odometry,
    events.OfferPosition: requests.offer,
    events.DeclineOffer: requests.decline,
    events.RequestPosition: requests.request,
    events.SetReporting: requests.set_reporting,
    events.PlaceTrain: trains.place,
    events.RemoveTrain: trains.remove,
    events.Couple: formation.couple,
    events.Uncouple: formation.uncouple,
    events.RegisterVehicle: formation.register,
    events.AcknowledgeAlarm: alarms.acknowledge,
    events.AcknowledgeAlarms: alarms.acknowledge_all,
    events.ShelveAlarm: alarms.shelve,
    events.UnshelveAlarm: alarms.unshelve,
    events.TakeShift: shifts.take,
    events.NoteShift: shifts.leave_note,
    events.EndShift: shifts.end,
    events.SignOn: requests.sign_on,
    events.SignOff: cabs.sign_off,
    events.CabLink: cabs.link,
    events.CommandSwitch: switches.command,
    events.SetMode: modes.change,
    events.ProposeWarrant: warrants.propose,
    events.SendWarrant: warrants.send,
    events.WarrantReceived: warrants.acknowledge,
    events.WarrantRead: warrants.acknowledge,
    events.ReadBack: warrants.read_back,
    events.CompleteWarrant: warrants.complete,
    events.CancelWarrant: warrants.cancel,
    events.ConfirmCancel: warrants.confirm_stop,
    events.TakePossession: possessions.take,
    events.GiveUpPossession: possessions.give_up,
    events.SendNotice: notices.send,
    events.NoticeReceived: notices.acknowledge,
    events.NoticeRead: notices.acknowledge,
    events.NoticeDictated: notices.acknowledge,
    events.AssignService: plan.assign,
    events.AmendService: plan.amend,
    events.ReleaseService: plan.release,
    events.SetTemplates: templates.replace_all,
    events.Stable: stabling.stable,
    events.Wake: stabling.wake,
    events.BeaconPassed: beacons.passed,
    events.Scan: watching.scan,
    events.Displacement: watching.displacement,
    events.Conditions: sensors.note_conditions,
    events.SetSensorMode: sensors.set_mode,
    events.ReadTable: tables.read,
    events.Reserve: tables.reserve,
    events.Authorise: tables.authorise,
    events.Release: tables.release,
    events.RevokeReservations: tables.revoke,
    events.Relay: authorities.relay,
    events.ReportAuthority: authorities.report,
}

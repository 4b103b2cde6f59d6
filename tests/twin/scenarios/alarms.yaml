- name: a shelved alarm stays active, and comes back unacknowledged when its time is up
  network: line
  steps:
    - {type: axles, block: B, disturbed: true}
    - {type: alarm.shelve, kind: detection_disturbed, subject: B, minutes: 5, note: " ", expect: {refused: invalid, says: reason}}
    - {type: alarm.shelve, kind: detection_disturbed, subject: B, minutes: 481, note: x, expect: {refused: invalid, says: minutes}}
    - {type: alarm.unshelve, kind: detection_disturbed, subject: B, expect: {refused: sequence}}
    - {type: alarm.shelve, kind: detection_disturbed, subject: B, minutes: 5, note: fitter on site, by: ana,
       expect: {alarm: detection_disturbed, alarms.0: {state: shelved, shelved: {by: ana, note: fitter on site}}}}
    - {type: alarm.shelve, kind: detection_disturbed, subject: B, minutes: 9, note: x, expect: {refused: sequence}}
    - {type: tick, at: 299, expect: {alarms.0.state: shelved}}
    - {type: tick, at: 300, expect: {alarms.0: {state: unacknowledged, acknowledged: false, shelved: null}}}

- name: an alarm that ends on the shelf stays there, and is not brought back
  network: line
  steps:
    - {type: axles, block: B, disturbed: true}
    - {type: alarm.shelve, kind: detection_disturbed, subject: B, minutes: 5, note: x}
    - {type: block.clear, at: 1, block: B, note: walked, expect: {alarms.0.state: shelved_clear}}
    - {type: axles, at: 200, block: B, disturbed: true, expect: {alarms.0.state: shelved, alarms.0.count: 2}}
    - {type: block.clear, at: 201, block: B, note: walked}
    - {type: tick, at: 300, expect: {alarms: []}}

- name: an alarm that warns of a collision cannot be shelved, and is news again after ten quiet seconds
  network: line
  steps:
    - {all: vacant}
    - {type: axles, block: B, count: 4}
    - &parted {type: position, train: "901", front: {track: t, offset: 700}, direction: up, speed: 0, ahead: 5, behind: 5, intact: false}
    - {type: alarm.shelve, kind: train_parted, subject: "901", minutes: 5, note: x, expect: {refused: invalid, says: collision}}
    - {type: alarm.acknowledge, kind: train_parted, subject: "901"}
    - {<<: *parted, at: 1, intact: true, expect: {alarms: []}}
    - {<<: *parted, at: 2, expect: {alarms.0: {kind: train_parted, active: true, acknowledged: true}}}
    - {<<: *parted, at: 3, intact: true}
    - {<<: *parted, at: 9, intact: true}
    - {<<: *parted, at: 14, expect: {alarms.0: {kind: train_parted, acknowledged: false}}}

- name: acknowledging all takes only those that were named
  network: line
  steps:
    - {type: axles, block: B, disturbed: true}
    - {type: axles, block: D, disturbed: true}
    - {type: alarm.acknowledge_all, alarms: [{kind: detection_disturbed, subject: B}, {kind: link_lost, subject: gone}],
       expect: {alarms.0: {subject: B, acknowledged: true}, alarms.1: {subject: D, acknowledged: false}}}

- name: an unidentified occupancy that persists has one alarm, which follows it until it is identified
  network: line
  steps:
    - {all: vacant}
    - {type: axles, block: B, count: 2}
    - {type: heartbeat, at: 59, expect: {alarms: []}}
    - {type: heartbeat, at: 60, expect: {alarms.0: {kind: unidentified_occupancy, subject: B, active: true}}}
    - {type: axles, at: 61, block: B, count: 0}
    - {type: axles, at: 62, block: C, count: 2}
    - {type: heartbeat, at: 70, expect: {alarms: {count: 1}, alarms.0: {subject: B, place: C, active: true, flickering: false}}}
    - {type: place, train: trolley, front: {track: t, offset: 1200}, direction: up, expect: {no_alarm: unidentified_occupancy}}

- name: a vehicle within a possession is expected
  network: line
  steps:
    - {all: vacant}
    - {type: possession.take, possession: "1", blocks: [B], note: tamping}
    - {type: axles, block: B, count: 2}
    - {type: heartbeat, at: 100, expect: {alarms: []}}
    - {type: axles, at: 101, block: C, count: 2, expect: {alarm: unidentified_occupancy}}

- name: a train that runs on with a dead radio is no unidentified occupancy
  network: line
  steps:
    - {all: vacant}
    - {type: axles, block: B, count: 4}
    - {type: position, train: "901", front: {track: t, offset: 700}, direction: up, speed: 5, ahead: 10, behind: 5}
    - {type: axles, at: 50, block: C, count: 4}
    - {type: axles, at: 51, block: B, count: 0}
    - {type: axles, at: 90, block: D, count: 4}
    - {type: axles, at: 91, block: C, count: 0}
    - {type: heartbeat, at: 100}
    - {type: heartbeat, at: 200, expect: {alarm: position_stale, no_alarm: unidentified_occupancy}}

- name: a switch that fails, or does not follow its command however often that is repeated
  network: junction
  steps:
    - {all: vacant}
    - {type: switch, switch: J1, position: normal, failed: true, expect: {alarm: switch_failed}}
    - {type: switch, at: 1, switch: J1, position: normal, expect: {no_alarm: switch_failed}}
    - {type: switch.command, at: 2, switch: J1, position: reverse}
    - {type: switch, at: 8, switch: J1, position: reverse}
    - {type: switch.command, at: 10, switch: J1, position: normal}
    - {type: switch.command, at: 25, switch: J1, position: normal, expect: {no_alarm: switch_failed}}
    - {type: heartbeat, at: 33, expect: {alarm: switch_failed, alarms.0.detail: {has: ordered to normal}}}
    - {type: switch, at: 40, switch: J1, position: normal, expect: {no_alarm: switch_failed}}

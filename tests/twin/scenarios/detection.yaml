- name: wheel sensors count axles in and out, in any order of time
  network: line
  steps:
    - {all: vacant}
    - {type: axles_passed, at: 10, from: null, to: A, count: 4, expect: {blocks.A.axles: 4}}
    - {type: axles_passed, at: 9, received: 11, from: A, to: B, count: 1, expect: {blocks.A.axles: 3, blocks.B.axles: 1}}
    - {type: axles_passed, at: 12, from: B, to: C, count: 2,
       expect: {blocks.B.state: unknown, alarm: detection_disturbed, blocks.C.axles: 2}}

- name: a disturbed block is swept by a train counted through it
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: B, disturbed: true}
    - {type: axles_passed, at: 2, from: null, to: A, count: 4}
    - {type: axles_passed, at: 30, from: A, to: B, count: 4}
    - {type: axles_passed, at: 40, from: B, to: A, count: 4, expect: {blocks.B.state: unknown}}   # out the way it came
    - {type: axles_passed, at: 50, from: A, to: B, count: 4}
    - {type: axles_passed, at: 80, from: B, to: C, count: 3, expect: {blocks.B.state: unknown}}
    - {type: axles_passed, at: 81, from: B, to: C, count: 1, expect: {blocks.B.state: vacant, no_alarm: detection_disturbed}}

- name: with totals only, the neighbours show the ends of a sweep
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: B, count: -1}
    - {type: axles, at: 2, block: B, count: 0}
    - {type: axles, block: A, count: 4}
    - {type: axles, at: 10, block: B, count: 4}
    - {type: axles, block: A, count: 0}
    - {type: axles, at: 20, block: B, count: 0}
    - {type: axles, block: A, count: 4, expect: {blocks.B.state: unknown}}   # out the way it came
    - {type: axles, at: 30, block: A, count: 0}
    - {type: axles, block: B, count: 4, expect: {blocks.B.state: unknown}}
    - {type: axles, at: 60, block: B, count: 0, expect: {blocks.B.state: unknown}}
    - {type: axles, block: C, count: 4, expect: {blocks.B.state: vacant, no_alarm: detection_disturbed}}

- name: the dispatcher's word frees a disturbed block, but not a lost one
  network: line
  rules: {link_timeout: 30}
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: B, count: 2}
    - {type: block.clear, block: B, note: x, expect: {refused: occupied}}
    - {type: axles, at: 2, block: B, disturbed: true, expect: {unidentified.0.s2: {is: [[t, 440, 1060]]}}}
    - {type: block.clear, block: B, note: walked, expect: {blocks.B.state: vacant, unidentified: {count: 0}, no_alarm: detection_disturbed}}
    - {type: axles, at: 3, block: D, count: 2}
    - {type: tick, at: 40, expect: {unidentified.0.blocks: [D], unidentified.0.s2: {is: [[t, 0, 3000]]}}}
    - {type: block.clear, block: D, note: walked, expect: {blocks.D.state: unknown, unidentified: {count: 0}}}
    - {type: heartbeat, at: 41, expect: {no_alarm: link_lost, blocks.A.state: unknown, message: {type: report_all}}}

- name: commands and ticks are no sign of a gateway's life
  network: line
  rules: {link_timeout: 30}
  steps:
    - {all: vacant}
    - {type: place, at: 20, train: "901", front: {track: t, offset: 800}, direction: up}
    - {type: tick, at: 31, expect: {alarm: link_lost}}

- name: margins grow into the blocks of a silent gateway only
  network: line
  steps:
    - {all: vacant, blocks: [A, B], gateway: west}
    - {all: vacant, blocks: [C, D, E, F], gateway: east}
    - {type: axles, block: B, count: 2, gateway: west}
    - {type: heartbeat, at: 12, gateway: west, expect: {unidentified.0.s2: {is: [[t, 440, 1260]]}, gateways.east.state: silent}}
    - {type: axles, block: B, count: 0, gateway: west}
    - {type: heartbeat, at: 22, gateway: west, expect: {unidentified.0.s2: {is: [[t, 440, 1460]]}}}
    - {type: axles, at: 12, received: 22, block: C, count: 2, gateway: east}
    - {type: heartbeat, at: 23, gateway: east, expect: {unidentified: {count: 1}, unidentified.0.blocks: [C]}}

- name: a vehicle that goes into a lost stretch is still expected at its far end
  network: line
  rules: {link_timeout: 30}
  steps:
    - {all: vacant, blocks: [A, B, E, F], gateway: west}
    - {all: vacant, blocks: [C, D], gateway: east}
    - {type: axles, at: 20, block: B, count: 2, gateway: west}
    - {type: axles, at: 40, block: B, count: 0, gateway: west}
    - {type: heartbeat, at: 45, gateway: west, expect: {unidentified.0.s2: {is: [[t, 940, 2060]]}}}

- name: a vehicle that goes into track with no detection is not forgotten
  network: line
  detection: {C: none}
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: B, count: 2}
    - {type: axles, at: 20, block: B, count: 0}
    - {type: heartbeat, at: 25, expect: {blocks.C.state: undetected, unidentified.0.s2: {is: [[t, 940, 1560]]}}}
    - {type: block.clear, block: C, note: lifted off, expect: {unidentified: {count: 0}}}

- name: a repeat is applied once, and a number used again is not trusted
  network: line
  steps:
    - {all: vacant, gateway: west, boot: one}
    - &pass {type: axles_passed, at: 1, from: null, to: A, count: 2, gateway: west, boot: one, seq: 1}
    - {<<: *pass, received: 2, expect: {blocks.A.axles: 2}}
    - {type: axles, at: 2, block: Z, count: 0, gateway: west, boot: one, seq: 2, expect: {refused: not_found}}
    - {type: heartbeat, gateway: west, boot: one, seq: 3, expect: {blocks.B.state: vacant}}
    - {type: axles, block: A, count: 2, gateway: west, boot: one, seq: 3, expect: {blocks.B.state: unknown}}

- name: a straggler with events missing after it frees nothing
  network: line
  steps:
    - {type: heartbeat, gateway: west, seq: 1}
    - {type: heartbeat, at: 3, gateway: west, seq: 4}
    - {type: axles, at: 1, received: 3, block: A, count: 0, gateway: west, seq: 2, expect: {blocks.A.state: unknown}}

- name: a train that detection sees leave by a border is removed
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: A, count: 4}
    - {type: position, at: 2, train: "901", front: {track: t, offset: 10}, direction: down, speed: 10, ahead: 16, behind: 5}
    - {type: axles, at: 7, block: A, count: 0}
    - {type: heartbeat, at: 10, expect: {trains: {count: 0}, unidentified: {count: 0}}}
    - {type: heartbeat, at: 30, expect: {no_alarm: position_stale}}

- name: a silent train that leaves a border block inwards is followed, not removed
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: A, count: 4}
    - {type: position, at: 2, train: "901", front: {track: t, offset: 100}, direction: up, speed: 10, ahead: 16, behind: 5}
    - {type: axles, at: 60, block: A, count: 0}
    - {type: axles, block: B, count: 4}
    - {type: heartbeat, at: 65, expect: {trains.901.s2: {covers: [[t, 457, 1043]], avoids: [[t, 200, 400]]}}}
    - {type: train.remove, train: "901", note: gone, expect: {trains: {count: 0}, unidentified.0.blocks: [B]}}

- name: a margin runs through a switch that is set against it
  network: junction
  steps:
    - {all: vacant}
    - {type: switch, switch: J1, position: normal}
    - {type: axles, block: R6, count: 2, expect: {unidentified.0.s2: {covers: [[main, 1920, 2000], [curve, 0, 160]]}}}
    - {type: switch, at: 2, switch: J1, position: normal, failed: true, expect: {switches.J1.position: null}}
    - {type: switch, at: 1, received: 2, switch: J1, position: reverse, expect: {refused: stale}}
    - {type: switch, at: 2, switch: J1, position: sideways, expect: {refused: not_found}}

- name: an alarm that came and went stays listed until it is acknowledged
  network: line
  rules: {link_timeout: 30}
  steps:
    - {type: heartbeat, gateway: west}
    - {type: heartbeat, at: 40, gateway: west, expect: {alarms.0: {kind: link_lost, active: false, acknowledged: false}}}
    - {type: alarm.acknowledge, kind: link_lost, subject: west, expect: {alarms: {count: 0}}}

- name: a follower coming in as the leader goes out is no sweep
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: B, count: 4}
    - {type: axles, block: A, count: 8}
    - {type: axles, at: 2, block: B, disturbed: true}
    - {type: axles_passed, at: 10, from: A, to: B, count: 4}
    - {type: axles_passed, at: 20, from: B, to: C, count: 4, expect: {blocks.B.state: unknown}}
    - {type: axles_passed, at: 30, from: B, to: C, count: 4, expect: {blocks.B.state: unknown}}   # the follower
    - {type: axles_passed, at: 40, from: A, to: B, count: 4}
    - {type: axles_passed, at: 50, from: B, to: C, count: 4, expect: {blocks.B.state: vacant}}

- name: once the train that stood on a reset counter has left, a sweep frees the block
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: B, count: 4}
    - {type: axles, at: 2, block: B, disturbed: true}
    - {type: axles, at: 3, block: B, count: 0}
    - {type: axles, at: 10, block: C, count: 4}
    - {type: axles, at: 20, block: A, count: 4}
    - {type: axles, at: 30, block: A, count: 0}
    - {type: axles, block: B, count: 4}
    - {type: axles, at: 60, block: C, count: 8}
    - {type: axles, block: B, count: 0, expect: {blocks.B.state: vacant}}

- name: an old boot that carries on is a restart, not a straggler
  network: line
  steps:
    - {type: heartbeat, gateway: west, boot: one, seq: 1}
    - {type: axles, at: 1, block: A, count: 0, gateway: west, boot: two, seq: 1}
    - {type: heartbeat, at: 2, gateway: west, boot: one, seq: 2, expect: {blocks.A.state: unknown}}
    - {type: axles, block: A, count: 0, gateway: west, boot: one, seq: 3, expect: {blocks.A.state: vacant}}

- name: a wheel sensor says where the axles went, so nobody else need be heard
  network: line
  steps:
    - {all: vacant}
    - {type: axles_passed, at: 1, from: null, to: A, count: 4}
    - {type: place, train: "901", front: {track: t, offset: 100}, direction: down}
    - {type: axles_passed, at: 20, from: A, to: null, count: 4}
    - {type: tick, at: 23, expect: {trains: {count: 0}, unidentified: {count: 0}}}

- name: a counted train that cannot have reached the next block has left by the border
  network: line
  steps:
    - {all: vacant}
    - {type: axles, at: 1, block: A, count: 4}
    - {type: position, at: 2, train: "901", front: {track: t, offset: 10}, direction: down, speed: 15, ahead: 21, behind: 5}
    - {type: axles, at: 6, block: A, count: 0}
    - {type: tick, at: 9, expect: {trains: {count: 0}}}

- name: clearing a block does not lose a vehicle that has gone on to a silent gateway's
  network: line
  steps:
    - {all: vacant, blocks: [A, B], gateway: west}
    - {all: vacant, blocks: [C, D, E, F], gateway: east}
    - {type: axles, block: B, count: 2, gateway: west}
    - {type: axles, at: 12, block: B, disturbed: true, gateway: west}
    - {type: block.clear, block: B, note: walked, expect: {blocks.B.state: vacant, unidentified.0.s2: {covers: [[t, 1000, 1260]]}}}
    - {type: heartbeat, at: 15, gateway: east}
    - {type: heartbeat, gateway: west}
    - {type: heartbeat, at: 16, gateway: east, expect: {unidentified: {count: 0}}}

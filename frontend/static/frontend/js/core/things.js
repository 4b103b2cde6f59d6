// A thing is what can be selected: `{kind, id}`, of kind train, block, switch, gateway or occupancy.

/** @param {Thing} one @param {Thing} other */
export const isSame = (one, other) => one?.kind === other?.kind && one?.id === other?.id;

/** An unidentified occupancy has no id of its own, so it goes by one of its blocks. @param {Occupancy} occupancy */
export const occupancyThing = (occupancy) => ({ kind: "occupancy", id: occupancy.blocks[0] });
/** @param {State} state @param {string} id */
export const findOccupancy = (state, id) => state.unidentified.find((each) => each.blocks.includes(id));

/** A location, as an interval of no length. @param {Spot} spot */
export const spot = ({ track, offset }) => [{ track, from: offset, to: offset }];

/** The track that a thing concerns; empty if it has gone. @param {Thing} thing @param {State} state @param {Geometry} geometry @returns {Interval} */
export function extentOf({ kind, id }, state, geometry) {
  switch (kind) {
    case "train": {
      const [train, offered] = [state.trains.get(id), state.offers.get(id)?.front];
      const disputed = train?.dispute ? [...train.dispute.body, ...geometry.spansOf(train.dispute.blocks)] : [];
      return [...(train?.s2 ?? []), ...disputed, ...(offered ? spot(offered) : [])];
    }
    case "block":
      return geometry.spansOf([id]);
    case "occupancy":
      return findOccupancy(state, id)?.s2 ?? [];
    case "switch":
      return geometry.switches.get(id)?.legs.map((leg) => geometry.stub(leg, 14)) ?? [];
    case "gateway":
      return [
        ...[...state.blocks].filter(([, block]) => block.gateways?.includes(id)).flatMap(([block]) => geometry.spansOf([block])),
        ...(state.gateways.get(id)?.trains ?? []).flatMap((train) => state.trains.get(train)?.s2 ?? []),
      ];
    default:
      return [];
  }
}

// A thing is what can be selected: `{kind, id}`, of kind train, block, switch, gateway or occupancy.

export const isSame = (one, other) => one?.kind === other?.kind && one?.id === other?.id;

/** An unidentified occupancy has no id of its own, so it goes by one of its blocks. */
export const occupancyThing = (occupancy) => ({ kind: "occupancy", id: occupancy.blocks[0] });
export const findOccupancy = (state, id) => state.unidentified.find((each) => each.blocks.includes(id));

/** The track that a thing concerns; empty if it has gone. */
export function extentOf({ kind, id }, state, geometry) {
  const spansOf = (block) => geometry.blocks.get(block)?.spans ?? [];
  switch (kind) {
    case "train": {
      const [train, offered] = [state.trains.get(id), state.offers.get(id)?.front];
      const disputed = train?.dispute ? [...train.dispute.body, ...train.dispute.blocks.flatMap(spansOf)] : [];
      return [...(train?.s2 ?? []), ...disputed, ...(offered ? [{ track: offered.track, from: offered.offset, to: offered.offset }] : [])];
    }
    case "block":
      return spansOf(id);
    case "occupancy":
      return findOccupancy(state, id)?.s2 ?? [];
    case "switch":
      return geometry.switches.get(id)?.legs.map((leg) => geometry.stub(leg, 14)) ?? [];
    case "gateway":
      return [
        ...[...state.blocks].filter(([, block]) => block.gateways?.includes(id)).flatMap(([block]) => spansOf(block)),
        ...(state.gateways.get(id)?.trains ?? []).flatMap((train) => state.trains.get(train)?.s2 ?? []),
      ];
    default:
      return [];
  }
}

// For tsc, and never run. Each marked line must be an error: if the state's types decay into `any`, this file fails.

/** @param {Feed} feed @param {Link} link @param {RadioDesk} desk */
export const mistakes = ({ state }, { view }, desk) => [
  // @ts-expect-error: a key of the state
  state.warants,
  // @ts-expect-error: a key of an entry
  state.trains.get("901").discrimnated,
  // @ts-expect-error: a table is a Map
  state.trains["901"],
  // @ts-expect-error: a value of a closed set
  state.mode === "emergancy",
  // @ts-expect-error: in the cab's part
  view.position.sped,
  // @ts-expect-error: a field of a command
  desk.act({ type: "warrant.cancel", warant: "1" }),
];

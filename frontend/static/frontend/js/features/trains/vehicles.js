import { byName } from "../../core/format.js";

/**
 * The names that a train can have: every registered vehicle and every train, unless it is coupled behind another.
 * @param {State} state @param {Layout} layout @param {string[]} more
 */
export function uncoupled(state, layout, more = []) {
  const coupled = new Set([...state.coupled.values()].flatMap(({ vehicles }) => vehicles));
  return [...new Set([...layout.vehicles, ...state.trains.keys(), ...more])].filter((name) => !coupled.has(name)).sort(byName);
}

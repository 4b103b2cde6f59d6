// The dispatcher's word on a block, and which switches take an order.

import { t } from "../../core/i18n.js";

/** @param {string} block @returns {Command} */
export const clearBlock = (block) => ({
  title: t("Declare block {block} clear", { block }),
  explanation: t("You give your word that nothing stands in this block. Its protection is lifted, and your name and note are recorded."),
  confirm: t("Declare clear"),
  fields: [{ name: "note", label: t("Who checked it, and how?") }],
  event: ({ note }) => ({ type: "block.clear", block, note }),
});

/** Whether it is worth offering. A train over the switch will pass, so that is left to the twin. @param {string} id @param {string} position @param {State} state @param {Geometry} geometry */
export function canThrow(id, position, state, geometry) {
  const { screen, locked, held } = state.switches.get(id) ?? {};
  const watched = geometry.switches.get(id)?.legs.every((leg) => ["vacant", "occupied"].includes(state.blocks.get(geometry.blockAt(leg))?.state));
  return Boolean(screen?.wired && watched && !locked && (held ?? position) === position);
}

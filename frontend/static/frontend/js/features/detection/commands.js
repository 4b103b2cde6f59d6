// The dispatcher's word on a block.

import { t } from "../../core/i18n.js";

/** @param {string} block @returns {Command} */
export const clearBlock = (block) => ({
  title: t("Declare block {block} clear", { block }),
  explanation: t("You give your word that nothing stands in this block. Its protection is lifted, and your name and note are recorded."),
  confirm: t("Declare clear"),
  fields: [{ name: "note", label: t("Who checked it, and how?") }],
  event: ({ note }) => ({ type: "block.clear", block, note }),
});

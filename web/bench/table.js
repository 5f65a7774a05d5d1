// Figures as Markdown tables.
import { BASELINE } from "./baseline.js";
import { number } from "./rig.js";

/**
 * @typedef {object} Figure
 * @property {string} what
 * @property {number} value
 * @property {string} unit
 * @property {number} [old] The same at the baseline.
 * @property {number} [most] The target, as an upper bound,
 * @property {number} [least] or as a lower bound,
 * @property {number} [share] or as the largest share of the old figure.
 * @property {string} [detail]
 */

/** @type {(n: number, unit: string) => string} */
const amount = (n, unit) => `${n < 1 && unit === "×" ? n.toFixed(2) : number(n)}${/^\w/.test(unit) ? " " : ""}${unit}`;

/** @param {Figure} figure */
function verdict({ value, unit, old, share, least, most = share && share * old }) {
  const over = most === undefined ? least - value : value - most;
  if (Number.isNaN(over)) return ["none", ""];
  const bound = most === undefined ? `≥ ${amount(least, unit)}` : `≤ ${amount(most, unit)}`;
  return [share ? `${bound} (ratio ${share})` : bound, over > 0 ? `**missed** by ${amount(over, unit)}` : over < 0 ? `met by ${amount(-over, unit)}` : "met"];
}

/** @type {(cells: string[]) => string} */
const line = (cells) => `| ${cells.join(" | ")} |`;

/** @type {(headings: string[], figures: (figure: Figure) => string[]) => { head: string[], row: (figure: Figure) => string }} */
const table = (headings, figures) => ({
  head: [line(["What", ...headings, "Target", "Result", "Detail"]), line(["---", ...headings.map(() => "---:"), "---:", "---", "---"])],
  row: (figure) => line([figure.what, ...figures(figure), ...verdict(figure), figure.detail ?? ""]),
});

export const comparison = table(["Now", `At ${BASELINE}`, "Ratio"], ({ value, old, unit }) => [amount(value, unit), ...(old ? [amount(old, unit), (value / old).toFixed(2)] : ["", ""])]);
export const plain = table(["Figure"], ({ value, unit }) => [amount(value, unit)]);

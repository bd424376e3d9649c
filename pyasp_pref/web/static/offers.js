// Values and products as buttons, marked as chosen, recommended, forced or ruled out.
// Only those in view are asked about.

import { h } from "./dom.js";
import { ask } from "./server.js";
import { choose, isChosen, pass, state, takeBack } from "./state.js";
import { hidden } from "./widgets.js";

const SIGNS = { chosen: "✓", recommended: "★", forced: "●", "ruled out": "✕" };
const batches = new Map();
let known = new Map();

/**
 * Ask about all groups of rival offers that a drawing shows. Cheap kinds go first, so that they
 * do not wait for long lists. Until an answer comes, a group keeps its last marks.
 */
export function askForMarks(best) {
  const kept = new Map();
  let [isDue, failure] = [best.isFresh, null];
  for (const kind of ["values", "rows"].filter((kind) => batches.has(kind))) {
    const groups = batches.get(kind);
    const answer = isDue && ask(kind, "marks", { choices: state.choices, groups });
    isDue &&= answer.isFresh;
    failure ??= answer.error;
    groups.forEach((group, at) => {
      const key = JSON.stringify(group);
      kept.set(key, isDue ? answer.data?.[at] : known.get(key));
    });
  }
  const hasNews = [...kept].some(([key, marks]) => marks !== known.get(key));
  known = kept;
  return { hasNews, failure };
}

export const forgetOffers = () => batches.clear();

/** Return the state of each of some rival choices. `isBest` tells those of the best completion. */
export function statesOf(kind, group, isBest) {
  if (!group.length) return [];
  if (!batches.has(kind)) batches.set(kind, []);
  batches.get(kind).push(group);
  const possible = known.get(JSON.stringify(group));
  const isOnlyOne = possible?.filter(Boolean).length === 1;
  return group.map((choice, at) => {
    if (isChosen(choice)) return "chosen";
    if (isOnlyOne && possible[at]) return "forced";
    if (isBest(choice)) return "recommended";
    return possible && !possible[at] ? "ruled out" : "open";
  });
}

export function offer(choice, mark, ...content) {
  const onclick = () => {
    if (mark === "chosen") takeBack(choice);
    else if (mark === "ruled out") pass({ wish: choice });
    else choose([choice]);
  };
  return h(
    "button.offer",
    {
      type: "button",
      key: JSON.stringify(choice),
      "data-state": mark,
      "aria-pressed": mark === "chosen",
      "aria-haspopup": mark === "ruled out" ? "dialog" : null,
      onclick,
    },
    h("span.sign", { "aria-hidden": true }, SIGNS[mark] ?? "○"),
    h("span.words", {}, content),
    mark in SIGNS && mark !== "chosen" && hidden(`, ${mark}`),
  );
}

export function legend() {
  const item = ([mark, sign]) =>
    h("li", { "data-legend": mark }, h("span.sign", { "aria-hidden": true }, sign), mark);
  return h("ul.legend", { "aria-label": "Marks" }, Object.entries(SIGNS).map(item));
}

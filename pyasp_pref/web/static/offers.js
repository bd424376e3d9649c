// Values and products as buttons, marked as chosen, recommended, forced or ruled out.
// Only those in view are asked about.

import { h } from "./dom.js";
import { ask, fetched } from "./server.js";
import { choose, inTurn, isChosen, isWaiting, pass, state, takeBack } from "./state.js";
import { hidden, once } from "./widgets.js";

const SIGNS = { chosen: "✓", recommended: "★", forced: "●", "ruled out": "✕" };
const batches = new Map();
let known = new Map();
/** The choices for which the marks of each kind hold. */
const basis = new Map();
const kindOf = (choice) => (choice.cells ? "rows" : "values");
const areCurrent = (kind) => basis.get(kind) === JSON.stringify(state.choices);

/**
 * Ask about all groups of rival offers that a drawing shows. Cheap kinds go first, so that they
 * do not wait for long lists. Until an answer comes, a group keeps its last marks. Tell whether
 * any have changed.
 */
export function askForMarks(best) {
  const kept = new Map();
  let isDue = best.isFresh;
  let hasNews = false;
  for (const kind of ["values", "rows"].filter((kind) => batches.has(kind))) {
    const groups = batches.get(kind);
    const answer = isDue && ask(kind, "marks", { choices: state.choices, groups });
    isDue &&= answer.isFresh;
    hasNews ||= isDue !== areCurrent(kind);
    basis.set(kind, isDue && JSON.stringify(state.choices));
    groups.forEach((group, at) => {
      const key = JSON.stringify(group);
      kept.set(key, isDue ? answer.data?.[at] : known.get(key));
    });
  }
  hasNews ||= [...kept].some(([key, marks]) => marks !== known.get(key));
  known = kept;
  return hasNews;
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

/** A mark that is out of date decides nothing: the click waits for the right one. */
function chooseIfPossible(choice) {
  inTurn(async (isOff) => {
    const { data } = await fetched("marks", { choices: state.choices, groups: [[choice]] });
    if (isOff()) return;
    if (data?.[0][0] === false) pass({ wish: choice });
    else choose([choice]);
  });
}

export function offer(choice, mark, ...content) {
  const isStale = mark !== "chosen" && !areCurrent(kindOf(choice));
  const onclick = once(() => {
    if (mark === "chosen") takeBack(choice);
    else if (isStale || isWaiting()) chooseIfPossible(choice);
    else if (mark === "ruled out") pass({ wish: choice });
    else choose([choice]);
  });
  return h(
    "button.offer",
    {
      type: "button",
      key: JSON.stringify(choice),
      "data-state": mark,
      "data-stale": isStale,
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

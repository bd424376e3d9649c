// @ts-check
// "Ask me": two real outcomes at a time, until the best is known.

import { h } from "./dom.js";
import { model, plural, productName, spelled, valueIn } from "./model.js";
import { ask } from "./server.js";
import { change, state, view } from "./state.js";
import { button, card, hint, select } from "./widgets.js";

const MOST_GOALS = 8;
const MOST_OFFERED = 40;
const WAYS = [
  ["", "does not matter"],
  ["lowest", "less is better"],
  ["highest", "more is better"],
];

/** @param {{data?: {directions?: string[][]}}} best */
export function asking(best) {
  const own = view("ask");
  /** @type {Variable[]} */
  const numeric = model.variables.filter((/** @type {Variable} */ each) => each.stops?.length);
  if (numeric.length < 2)
    return card("ask", "Ask me", null, hint("This model has no two numbers to weigh up."));
  const usual = (best.data?.directions ?? []).filter(([, by]) => by !== "nearest");
  /** @type {Record<string, string>} */
  const goals = own.goals ?? Object.fromEntries(usual.slice(0, MOST_GOALS));
  const size = Object.keys(goals).length;
  if (own.isAsking) return questions(goals, own.answers ?? [], own.set);
  /** @param {Variable} each */
  const line = ({ name }) => {
    const set = (/** @type {string} */ way) => {
      const pairs = Object.entries({ ...goals, [name]: way }).filter(([, each]) => each);
      own.set({ goals: Object.fromEntries(pairs) });
    };
    const way = Object.hasOwn(goals, name) ? goals[name] : "";
    return h(
      "div.filter",
      { key: name },
      h("span", {}, name),
      select(`Goal: ${name.trim()}`, WAYS, way, set),
    );
  };
  const isUsual = (/** @type {Variable} */ { name }) => usual.some(([own]) => own === name);
  const offered = [...new Set([...numeric.filter(isUsual), ...numeric])].slice(0, MOST_OFFERED);
  return card(
    "ask",
    "Ask me",
    null,
    hint(`Mark 2 to ${MOST_GOALS} numbers that you care about. You need not say how much.`),
    h("div.filters", {}, offered.map(line)),
    button("Show me two", () => own.set({ goals, isAsking: true, answers: null }, true), {
      class: "primary",
      off: size < 2 || size > MOST_GOALS,
    }),
  );
}

/** @param {Record<string, string>} goals @param {Answer[]} answers @param {Function} set */
function questions(goals, answers, set) {
  const { data, isFresh } = ask("ask", "ask", { choices: state.choices, goals, answers });
  const again = button("Change the goals", () => set({ isAsking: false }), { key: "again" });
  if (!data?.best) {
    const text = isFresh
      ? "Nothing that fits your choices has all these numbers."
      : "Looking for two…";
    return card("ask", "Ask me", again, hint(text));
  }
  const names = Object.keys(goals);
  const valuesOf = (/** @type {Shown} */ { outcome }) =>
    names.map((name) => valueIn(outcome, name));
  /** @param {Shown} each @param {number} at */
  const candidate = (each, at) => {
    const answer = { better: valuesOf(each), worse: valuesOf(data.pair[1 - at]) };
    const pick = () => set({ answers: [...answers, answer] }, true);
    return button(described(each, names, data.pair[1 - at]), pick, {
      class: "candidate",
      off: !isFresh,
    });
  };
  const finish = () => change({ edits: data.edits, tab: "priorities" });
  const among = `${plural(data.among, "trade-off")}${data.complete ? "" : " that were found in time"}`;
  return card(
    "ask",
    data.pair
      ? `Question ${answers.length + 1}: which is better for you?`
      : "This one suits you best",
    null,
    hint(
      data.pair
        ? "Each gains something over the other. What differs is marked."
        : `By ${plural(answers.length, "answer")}, it is the likeliest of ${among}.`,
    ),
    h(
      "div.pair",
      { "aria-live": "polite" },
      data.pair ? data.pair.map(candidate) : h("div.candidate", {}, described(data.best, names)),
    ),
    h(
      "div.tools",
      { key: "tools" },
      button(data.pair ? "Enough: use my answers" : "Make these my priorities", finish, {
        class: !data.pair && "primary",
        off: !isFresh,
      }),
      button("Last question again", () => set({ answers: answers.slice(0, -1) }), {
        off: !answers.length,
      }),
      again,
    ),
  );
}

/** @param {Shown} each @param {string[]} names @param {Shown} [other] */
function described({ outcome, keys }, names, other) {
  /** @param {string} name */
  const line = (name) => {
    const text = spelled(name, valueIn(outcome, name));
    const differs = other && valueIn(other.outcome, name) !== valueIn(outcome, name);
    return h("span.line", {}, h("span", {}, name, " "), h(differs ? "mark" : "b", {}, text), " ");
  };
  const titles = keys.map((cells, at) =>
    h("span.title", {}, productName(model.lists[at], cells), " "),
  );
  return [titles, names.map(line)];
}

// The best completion, the visitor's choices, and the downloads.

import { h } from "./dom.js";
import {
  columnName,
  describe,
  grouped,
  model,
  noteOn,
  plural,
  productName,
  spelled,
  valueIn,
  variable,
} from "./model.js";
import { reasons } from "./reasons.js";
import { fetched } from "./server.js";
import { address, isUntouched, pass, passing, startOver, state, takeBack } from "./state.js";
import { canUndo, undo } from "./steps.js";
import { button, hint } from "./widgets.js";

const MOST_LINES = 14;
const MOST_TOTALS = 6;
const MOST_CHOICES = 60;

export function summary({ data, error, isFresh }) {
  const outcome = data?.outcome;
  const isInfeasible = data?.status === "infeasible";
  const isOpen = passing.isOpen ?? isInfeasible;
  return h(
    "aside.summary",
    {
      "aria-labelledby": "best",
      "aria-busy": !isFresh,
      "data-status": data?.status,
      class: isOpen && "open",
    },
    h(
      "div.head",
      {},
      h(
        "div",
        { role: "status" },
        h("h2", { id: "best" }, headline(data, error)),
        outcome && h("p.glance", {}, glance(data)),
      ),
      button("Undo", undo, {
        off: !canUndo(),
        repeats: true,
        title: "Ctrl+Z",
        "aria-keyshortcuts": "Control+Z",
      }),
      button(isOpen ? "Hide" : "Show", () => pass({ isOpen: !isOpen }), {
        class: "fold",
        "aria-expanded": isOpen,
      }),
    ),
    h(
      "div.body",
      { onclick: () => (passing.isOpen = true) }, // it is in use
      h(
        "div",
        { key: "result" },
        isInfeasible && isFresh && reasons(),
        outcome && [caveat(data), totals(data), lines(data), atoms(data)],
      ),
      chosen(),
      downloads(isFresh && outcome),
    ),
  );
}

function headline(data, error) {
  if (!data) return error ? "No answer" : "Looking for the best…";
  if (data.status === "infeasible") return "Nothing fits";
  if (data.status === "unproven") return "The best found in time";
  if (!data.prefers) return "One possible choice";
  return data.ranked ? "Best for you" : "One of the best";
}

function caveat({ status, ranked, prefers, places }) {
  const link = (tab, text) => h("a", { href: address({ tab }) }, text);
  if (status === "unproven") return hint("It meets every rule, but a better one may exist.");
  if (!prefers) return hint(link("priorities", "Say what you prefer"), " to get the best one.");
  const each = Object.entries(places).map(([name, place]) => `${name} ${place}`);
  if (each.length) return hint(`Its place for each: ${each.join(", ")}.`);
  return !ranked && hint("Nothing beats it. ", link("compare", "See the trade-offs"), ".");
}

function glance(data) {
  const names = new Set([
    ...model.quantities.map((each) => each.name).slice(0, 1),
    ...data.leading,
  ]);
  const told = [...names]
    .slice(0, 3)
    .map((name) => describe({ name, value: valueIn(data.outcome, name) }));
  return told.join(" · ");
}

function line(name, value, note, kind) {
  return h(
    "div",
    { class: kind },
    h("dt", {}, name),
    h("dd", {}, value, note && h("small", {}, note)),
  );
}

function totals({ outcome, parts }) {
  const shown = model.quantities.slice(0, MOST_TOTALS);
  const total = ({ name }) => line(name, spelled(name, valueIn(outcome, name)));
  const made = ([name, own]) =>
    own.length > 1 &&
    h(
      "details",
      { key: name },
      h("summary", {}, `What ${name} is made of`),
      h(
        "dl.parts",
        {},
        own.map(([part, amount]) => line(part, grouped(amount))),
      ),
    );
  return (
    shown.length > 0 && [h("dl.totals", {}, shown.map(total)), Object.entries(parts).map(made)]
  );
}

function atoms({ atoms }) {
  const title = h("summary", {}, plural(atoms.length, "shown atom"));
  return atoms.length > 0 && h("details", { key: "atoms" }, title, hint(atoms.join(" ")));
}

function lines({ outcome, keys, leading }) {
  const value = (each) => valueIn(outcome, each.name);
  const products = model.lists.map((list, at) => {
    const telling = [
      ...new Set([...leading, ...state.choices.map(({ name }) => name), ...list.used]),
    ].filter((name) => list.columns.includes(name));
    if (!list.naming.length) {
      const names = [...new Set([...telling, ...list.columns])].slice(0, MOST_LINES);
      return names.map((name) => line(name, spelled(name, valueIn(outcome, name))));
    }
    const isAlone = model.lists.length === 1;
    const used = [...new Set([...telling, ...(isAlone ? list.columns : [])])]
      .filter((name) => !(name in keys[at]) && valueIn(outcome, name).trim())
      .slice(0, isAlone ? MOST_LINES : 6);
    const facts = used.map((name) => `${columnName(list, name)} ${valueIn(outcome, name)}`);
    if (isAlone)
      return [
        line(list.title, productName(list, keys[at]), null, "product"),
        used.map((name) => line(columnName(list, name), valueIn(outcome, name))),
      ];
    return line(list.title, productName(list, keys[at]), facts.join(" · "), "product");
  });
  const preferred = leading.map(variable).filter((each) => ["flag", "values"].includes(each.kind));
  const isListed = (each) =>
    model.options.length <= MOST_LINES || each.kind !== "flag" || value(each) === "true";
  const picked = new Set(state.choices.map(({ name }) => name));
  // A feature with parts says less than they do, so it comes after them.
  const rank = ({ name, kind }) =>
    kind === "flag" && picked.has(name) ? 0 : model.parents.has(name) ? 2 : 1;
  const listed = model.options.filter(isListed).sort((a, b) => rank(a) - rank(b));
  const all = [...new Set([...preferred, ...listed])];
  const shown = passing.showsAll ? all : all.slice(0, MOST_LINES);
  const option = (each) => {
    const isPart = each.parent && value(each) === "true" && !preferred.includes(each);
    const words = isPart ? [each.parent, each.name] : [each.name, spelled(each.name, value(each))];
    return line(...words, noteOn(each, value(each)));
  };
  const more = passing.showsAll
    ? "Show fewer"
    : `Show ${plural(all.length - MOST_LINES, "more line")}`;
  return [
    h("dl.lines", {}, products, shown.map(option)),
    all.length > MOST_LINES &&
      button(more, () => pass({ showsAll: !passing.showsAll }), { class: "quiet" }),
  ];
}

function chosen() {
  const chip = (choice) =>
    button([describe(choice), h("span", { "aria-hidden": true }, "✕")], () => takeBack(choice), {
      class: "chip",
      key: describe(choice),
      label: `Take back ${describe(choice)}`,
    });
  const earlier = state.choices.length - MOST_CHOICES;
  return h(
    "div.part",
    { key: "chosen" },
    h("h3", {}, "Your choices"),
    earlier > 0 && hint(`${plural(earlier, "earlier choice")}, and:`),
    h("div.offers", {}, state.choices.slice(-MOST_CHOICES).map(chip)),
    !state.choices.length && hint("None yet. Pick what you must have, and the rest follows."),
    h("div.tools", { key: "tools" }, button("Start over", startOver, { off: isUntouched() })),
  );
}

function downloads(outcome) {
  const save = async (to) => {
    const question = { to, choices: state.choices, edits: state.edits, outcome: outcome || null };
    const name = `${model.title}-${to === "pref" ? "preferences" : "choice"}.${to}`;
    const { data, error } = await fetched("download", question);
    pass({ refusal: error, saved: !error && to === "pref" && { name, data } });
    if (error) return;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }));
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };
  const one = (text, to, label, off) => button(text, () => save(to), { label, off });
  return h(
    "div.part",
    { key: "downloads" },
    h("h3", {}, "Download"),
    h(
      "div.tools",
      {},
      one("JSON", "json", "Download the choice as JSON", !outcome),
      one("CSV", "csv", "Download the choice as CSV", !outcome),
      one("Preferences", "pref", "Download the preferences as a .pref file", false),
    ),
    passing.saved && whereTo(passing.saved),
  );
}

function whereTo({ name, data }) {
  const place = data.startsWith("#")
    ? `Put it into the folder of ${model.file}.`
    : "It holds the whole model.";
  const command = `pyasp-pref solve ${/^[\w.-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`}`;
  return h(
    "p.hint",
    { role: "status" },
    `${place} This then gives the same answer: `,
    h("code", {}, command),
  );
}

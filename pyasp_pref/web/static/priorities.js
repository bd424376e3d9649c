// The order of importance, and the order of each variable's values.

import { h } from "./dom.js";
import { describe, matcher, model, spelled, valuesOf, variable } from "./model.js";
import { ask, fetched } from "./server.js";
import { change, pass, passing, state, view } from "./state.js";
import { button, card, hint, pager, searchBox, select, trouble } from "./widgets.js";

const MOST_VALUES = 12;
const MOST_SUGGESTIONS = 18;

export function priorities(outcome) {
  const own = view("priorities");
  const question = { edits: state.edits, search: own.search, page: own.page, outcome };
  const { data, error } = ask("priorities", "priorities", question);
  if (!data) return error ? trouble(error) : hint("Reading the preferences…");
  const editor = new Editor(data);
  const modes = [
    ["ranked", "In order of importance"],
    ["free", "No order: show trade-offs"],
  ];
  const setMode = (mode) => editor.attempt({ ranked: mode === "ranked" });
  const branch = Object.entries(data.path).map(([name, value]) => describe({ name, value }));
  const isEmpty = !data.names.length;
  return [
    card(
      "priorities",
      "What matters most",
      !isEmpty && [
        data.names.length > data.size &&
          searchBox("Search priorities", own.search, (search) => own.set({ search })),
        select("How priorities combine", modes, data.ranked ? "ranked" : "free", setMode),
      ],
      hint(
        isEmpty
          ? "Nothing is preferred yet. Add what matters to you, the most important first."
          : guide(data),
      ),
      branch.length > 0 &&
        hint(
          `This is the order for ${branch.join(", ")}. Once you change it, it holds in every case.`,
        ),
      passing.refusal && !passing.refusal.name && trouble(passing.refusal, false),
      h(
        "ol.tables",
        { key: "tables" },
        data.tables.map((each) => table(each, data, editor)),
      ),
      !isEmpty && !data.total && hint("No priority matches."),
      pager("priorities", data.page, data.size, data.total, own),
      h(
        "div.tools",
        { key: "tools" },
        !isEmpty && button("Remove all", () => change({ edits: { clear: true } })),
        Object.keys(state.edits).length > 0 &&
          button("Back to the model's own", () => change({ edits: {} })),
      ),
    ),
    suggestions(data, editor),
  ];
}

function guide({ ranked, tables }) {
  const first = ranked
    ? "Each line counts more than all below it."
    : "No line counts more than another.";
  const hasValues = tables.some(({ rows }) => rows.some((each) => each.values));
  return hasValues ? `${first} Click a value to move it forward.` : first;
}

/** Puts an edit into the address once the server has accepted it. */
class Editor {
  static latest = null;

  constructor({ path }) {
    this.start = Object.keys(path).length ? { path } : {};
  }

  async attempt(changes, name) {
    const before = state.edits;
    const edits = (Editor.latest = { ...this.start, ...before, ...changes });
    pass({ isChecking: true });
    const { error } = await fetched("priorities", { edits });
    if (Editor.latest !== edits) return;
    if (state.edits !== before || error)
      pass({ isChecking: false, refusal: error && { ...error, name } });
    else change({ edits });
  }

  step(step) {
    const steps = [...(state.edits.steps ?? [])];
    const target = (each) => JSON.stringify([each?.name, each?.row, Object.keys(each ?? {})]);
    if (target(steps.at(-1)) === target(step)) steps.pop();
    return this.attempt({ steps: [...steps, step] }, step.name);
  }
}

function table({ name, place, parents, rows, others }, { ranked, names }, editor) {
  const move = (sign, words, to) =>
    button(sign, () => editor.step({ name, to }), {
      label: `${words}: ${name}`,
      off: to === place || to < 0 || to >= names.length,
      class: sign.length === 1 && "square",
    });
  const unconditional = () =>
    editor.step({ name, order: rows[0].by ?? rows[0].values.slice(0, MOST_VALUES) });
  return h(
    "li",
    { key: name },
    h("span.place", { "aria-hidden": !ranked }, ranked ? place + 1 : "•"),
    h(
      "div.rows",
      { role: "group", "aria-label": `Preference on ${name}` },
      h("h3", {}, name),
      rows.map((each) => row(name, each, editor)),
      parents.length > 0 &&
        hint(
          `Depends on ${parents.join(", ")}${others ? `; ${others} more cases` : ""}. `,
          button("Use the first order in all cases", unconditional, { class: "quiet" }),
        ),
      passing.refusal?.name === name && trouble(passing.refusal, false),
    ),
    h(
      "div.tools",
      {},
      ranked && [
        names.length > 3 && move("Top", "To the top", 0),
        move("↑", "More important", place - 1),
        move("↓", "Less important", place + 1),
      ],
      button("✕", () => editor.step({ name }), { label: `Do not care: ${name}`, class: "square" }),
    ),
  );
}

function row(name, { row: at, holds, when, by, values, text }, editor) {
  const each = variable(name);
  const set = (order) => editor.step({ name, row: at, order });
  const all = by ? [] : [...new Set([...values, ...(valuesOf(each) ?? [])])];
  const shown = all.slice(0, MOST_VALUES);
  const forward = (value, place) => {
    const action = () => set(shown.toSpliced(place - 1, 2, value, shown[place - 1]));
    const label = `${spelled(name, value)}, place ${place + 1}${place ? ": move forward" : ""}`;
    return button(spelled(name, value), action, {
      key: value,
      label,
      off: !place,
      class: "ranked",
    });
  };
  const rest = all.slice(MOST_VALUES);
  const others = [
    [-1, `${rest.length} more: put first…`],
    ...rest.map((value, i) => [i, spelled(name, value)]),
  ];
  const kinds = [
    ["lowest", "lowest first"],
    ["highest", "highest first"],
  ];
  if (!by || (each.kind === "values" && each.values.length <= 100))
    kinds.push(["", "in this order"]);
  return h(
    "div.row",
    { key: at, class: holds && when && "holds" },
    when && h("span.when", {}, when),
    (by || each.stops) &&
      select(`Order of ${name} ${when}`.trim(), kinds, by ?? "", (kind) => set(kind || [])),
    shown.map(forward),
    rest.length > 0 &&
      select(`Put a value of ${name} first`, others, -1, (i) => set([rest[i], ...shown])),
    text && h("small", {}, `The model says: ${text}`),
  );
}

function suggestions({ names }, editor) {
  const own = view("suggestions");
  const [taken, matches] = [new Set(names), matcher(own.search)];
  const free = model.variables.filter(
    (each) => !taken.has(each.name) && (each.stops || valuesOf(each)),
  );
  if (!free.length) return null;
  const found = free.filter((each) => matches(each.name)).sort((a, b) => !a.stops - !b.stops);
  const add = ({ name, stops, by, kind }) => {
    const order = stops ? (by ?? "lowest") : kind === "flag" ? ["true"] : [];
    return button(`+ ${name}`, () => editor.step({ name, order }), {
      key: name,
      label: `Add ${name}`,
      class: "chip",
    });
  };
  return card(
    "suggestions",
    "Add a preference",
    free.length > MOST_SUGGESTIONS &&
      searchBox("Search what to add", own.search, (search) => own.set({ search })),
    h("div.offers", {}, found.slice(0, MOST_SUGGESTIONS).map(add)),
    found.length > MOST_SUGGESTIONS && hint("Search to find the others."),
    !found.length && hint("Nothing matches."),
    passing.refusal?.name && !taken.has(passing.refusal.name) && trouble(passing.refusal, false),
  );
}

// The order of importance, and the order of each variable's values.

import { h } from "./dom.js";
import { Editor } from "./editor.js";
import { describe, matcher, model, valuesOf } from "./model.js";
import { MOST_VALUES, middleOf, orderRow } from "./orders.js";
import { ask } from "./server.js";
import { change, pass, passing, state, view } from "./state.js";
import { button, card, hint, pager, searchBox, select } from "./widgets.js";

const MOST_SUGGESTIONS = 18;
const ALL_ALIKE = { places: [], ties_rest: true };

export function priorities(outcome) {
  const own = view("priorities");
  const question = { edits: state.edits, search: own.search, page: own.page, outcome };
  const { data, error } = ask("priorities", "priorities", question);
  if (!data) return !error && hint("Reading the preferences…");
  const editor = new Editor(question, data);
  const modes = [
    ["ranked", "In order of importance"],
    ["free", "No order: show trade-offs"],
  ];
  const setMode = (mode) => editor.set({ ranked: mode === "ranked" });
  const branch = Object.entries(data.path).map(([name, value]) => describe({ name, value }));
  const isEmpty = !data.names.length;
  return [
    card(
      "priorities",
      "What matters most",
      !isEmpty &&
        !data.fixed && [
          data.names.length > data.size &&
            searchBox("Search priorities", own.search, (search) => own.set({ search })),
          data.branches.length === 1 &&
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
      !data.fixed && h("div", { key: "tables" }, branches(data, editor)),
      !isEmpty && !data.total && hint("No priority matches."),
      pager("priorities", data.page, data.size, data.total, own),
      h(
        "div.tools",
        { key: "tools" },
        !isEmpty && button("Remove all", () => change({ edits: { clear: true } })),
        model.hasPreferences &&
          Object.keys(state.edits).length > 0 &&
          button("Back to the model's own", () => change({ edits: {} })),
      ),
    ),
    !data.fixed && suggestions(data, editor),
  ];
}

function branches(data, editor) {
  return [...Map.groupBy(data.tables, (each) => each.branch)].map(([at, tables]) => {
    const { person, when } = data.branches[at];
    const title = [
      person && `For ${person}`,
      when.length > 0 && `${person ? "if" : "Then, if"} ${when.join(" and ")}`,
    ]
      .filter(Boolean)
      .join(", ");
    return h(
      "div.branch",
      {
        key: at,
        role: "group",
        "aria-label": title || "First",
        "data-depth": Math.min(when.length, 4),
      },
      title && h("p.case", {}, title),
      h(
        "ol.tables",
        {},
        tables.map((each) => table(each, data, editor)),
      ),
    );
  });
}

function guide({ ranked, tables, fixed }) {
  if (fixed) return "The program states its own preferences. To state yours, remove all of them.";
  const first = ranked
    ? "Each line counts more than all below it."
    : "No line counts more than another.";
  const hasValues = tables.some(({ rows }) => rows.some((each) => each.values));
  const more = "Click a value to move it forward, or a sign to make two equally good.";
  return hasValues ? `${first} ${more}` : first;
}

function table(line, data, editor) {
  const { name, branch, place, joins, parents, rows, others } = line;
  const { size } = data.branches[branch];
  const step = (make) => editor.step(line, make);
  const move = (sign, words, to) =>
    button(sign, () => step((now) => ({ to: Math.max(0, to(now.place)) })), {
      label: `${words}: ${name.trim()}`,
      off: to(place) === place || to(place) < 0 || to(place) >= size,
      class: sign.length === 1 && "square",
    });
  const unconditional = () =>
    step(({ rows: [{ by, number, within, values }] }) =>
      by ? { goal: { by, number, within } } : { order: values.slice(0, MOST_VALUES) },
    );
  const changeRow = (shown) => (make) =>
    step((now) => ({
      row: shown.row,
      ...make(now.rows.find(({ row }) => row === shown.row) ?? shown),
    }));
  const isJoined = joins !== "single";
  return h(
    "li",
    { key: name, class: isJoined && "joined" },
    h("span.place", { "aria-hidden": true }, !data.ranked ? "•" : isJoined ? "=" : place + 1),
    h(
      "div.rows",
      { role: "group", "aria-label": `Preference on ${name.trim()}` },
      h("h3", {}, name),
      data.ranked &&
        isJoined &&
        h(
          "small",
          {},
          `As important as the line above${joins === "fair" ? ", and fair to both" : ""}`,
        ),
      rows.map((each) => orderRow(name, each, changeRow(each))),
      parents.length > 0 &&
        hint(
          `Depends on ${parents.join(", ")}${others ? `; ${others} more cases` : ""}. `,
          button("Use the first order in all cases", unconditional, { class: "quiet" }),
        ),
    ),
    h(
      "div.tools",
      {},
      data.ranked && [
        size > 3 && move("Top", "To the top", () => 0),
        move("↑", "More important", (at) => at - 1),
        move("↓", "Less important", (at) => at + 1),
        button("=", () => step((now) => ({ joins: now.joins === "single" })), {
          label: `As important as the line above: ${name.trim()}`,
          "aria-pressed": isJoined,
          off: place === 0,
          class: "square",
        }),
      ],
      button("✕", () => step(() => ({})), {
        label: `Do not care: ${name.trim()}`,
        class: "square",
      }),
    ),
  );
}

/** Return the directions that a new preference may take. Words have none: their values are picked. */
function waysToPrefer(each) {
  if (each.kind === "flag")
    return [
      ["With it", { order: ["true"] }],
      ["Without it", { order: ["false"] }],
    ];
  if (!each.stops?.length) return [];
  return [
    ["Lowest", { order: "lowest" }],
    ["Highest", { order: "highest" }],
    ["About a number", { goal: { by: "nearest", number: middleOf(each) } }],
  ];
}

function suggestions({ names, branches }, editor) {
  const own = view("suggestions");
  const people = branches
    .map((each, at) => [at, each.person])
    .filter(([at, who]) => who && !branches[at].when.length);
  const branch = Number(own.person ?? 0);
  const owners = branches.flatMap(({ person, size }) => Array(size).fill(person));
  const taken = new Set(names.filter((_, at) => owners[at] === branches[branch]?.person));
  const matches = matcher(own.search);
  const free = model.variables.filter(
    (each) => !taken.has(each.name) && (each.stops || valuesOf(each)),
  );
  if (!free.length) return null;
  const found = free.filter((each) => matches(each.name)).sort((a, b) => !a.stops - !b.stops);
  const put = (name, row) => editor.step({ name, branch }, () => row);
  const add = (each) => {
    const { name } = each;
    const ways = waysToPrefer(each);
    const isOpen = passing.adding === name;
    const open = () => (ways.length ? pass({ adding: !isOpen && name }) : put(name, ALL_ALIKE));
    const way = ([words, row]) => button(words, () => put(name, row), { key: words });
    return [
      button(`+ ${name}`, open, {
        key: name,
        label: `Add ${name.trim()}`,
        "aria-expanded": ways.length ? isOpen : null,
        class: "chip",
      }),
      isOpen &&
        h(
          "div.ways",
          {
            key: `ways of ${name}`,
            role: "group",
            "aria-label": `Which ${name.trim()} is better?`,
          },
          h("span", {}, `Which ${name.trim()} is better?`),
          ways.map(way),
        ),
    ];
  };
  return card(
    "suggestions",
    "Add a preference",
    [
      people.length > 0 && select("For whom", people, branch, (person) => own.set({ person })),
      free.length > MOST_SUGGESTIONS &&
        searchBox("Search what to add", own.search, (search) => own.set({ search })),
    ],
    h("div.offers", {}, found.slice(0, MOST_SUGGESTIONS).map(add)),
    found.length > MOST_SUGGESTIONS && hint("Search to find the others."),
    !found.length && hint("Nothing matches."),
  );
}

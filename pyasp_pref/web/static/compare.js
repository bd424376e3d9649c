// The best few side by side or, without an order of importance, the trade-offs.

import { h } from "./dom.js";
import { model, plural, productName, spelled, variable } from "./model.js";
import { plot } from "./plot.js";
import { ask } from "./server.js";
import { address, choose, state, view } from "./state.js";
import { button, card, hidden, hint, lastPage, pager, select } from "./widgets.js";

const FEW = 4;
const LINES = 30;

export function compare(best) {
  if (best.data?.prefers === false) {
    const link = h("a", { href: address({ tab: "priorities" }) }, "Say what you prefer");
    return card("compare", "Side by side", null, hint(link, " to see the best few."));
  }
  const own = view("compare");
  const question = { choices: state.choices, edits: state.edits, varied: Boolean(own.varied) };
  if (own.ties) question.ties_of = own.ties - 1;
  const { data, error, isFresh } = best.isFresh ? ask("compare", "compare", question) : {};
  const kinds = [
    ["", best.data?.ranked ? "The best few" : "All trade-offs"],
    ["yes", "A varied few"],
  ];
  const which = select(
    "What to compare",
    kinds,
    own.varied ?? "",
    (varied) => own.set({ varied, ties: null }),
    "kind",
  );
  if (error) return card("compare", "Side by side", which);
  if (!isFresh) return card("compare", "Side by side", which, hint("Looking for the best few…"));
  if (!data.changes.length)
    return card("compare", "Side by side", null, hint("Nothing fits your choices."));
  const x =
    data.axes.find(({ name }) => name === own.x) ?? data.axes.find(({ name }) => name !== own.y);
  const others = data.axes.filter((axis) => axis !== x);
  const y = others.find(({ name }) => name === own.y) ?? others[0];
  const outcomes = data.changes.map((changes, at) => ({
    at,
    changes: new Map(changes),
    keys: data.keys[at],
    ties: data.ties[at],
  }));
  if (x) outcomes.sort((a, b) => (x.numbers[a.at] ?? Infinity) - (x.numbers[b.at] ?? Infinity));
  const columns = innerWidth < 640 ? 2 : 4;
  const page = lastPage(own.page, columns, outcomes.length);
  const names = data.axes.map(({ name }) => [name, name]);
  const axis = (key, label, now) =>
    select(label, names, now.name, (name) => own.set({ [key]: name }));
  const turnTo = (place) => own.set({ page: Math.floor(place / columns) });
  const isTies = own.ties && !data.ties.length;
  const title = own.varied ? "A varied few" : "The best, side by side";
  const back = button("Back to the list", () => own.set({ ties: null }, true), { class: "quiet" });
  return card(
    "compare",
    isTies
      ? `${outcomes.length} that are equally good`
      : data.ranked
        ? title
        : plural(outcomes.length, "trade-off"),
    [which, names.length > 2 && [axis("x", "Horizontal axis", x), axis("y", "Vertical axis", y)]],
    hint(
      data.ranked
        ? "What differs from the first column is marked. "
        : "None is beaten by anything that fits your choices.",
      !data.complete && " There may be more: narrow your choices to see them all.",
      isTies && back,
    ),
    x && y && plot(x, y, outcomes, (place) => Math.floor(place / columns) === page, turnTo),
    data.trades
      .slice(1)
      .map((lines, at) =>
        h("p.trade", {}, h("b", {}, `No. ${at + 2}`), ` against the best: ${lines.join("; ")}.`),
      ),
    pager(data.ranked ? "outcomes" : "trade-offs", page, columns, outcomes.length, own),
    table(data, outcomes, page * columns, columns, best.data?.leading ?? []),
  );
}

function table({ first, ranked, mostTies }, outcomes, start, columns, leading) {
  const shown = outcomes.slice(start, start + columns);
  const valueIn = (outcome, { at }) => outcome.changes.get(at) ?? first[at];
  const cellsOf = (each) => shown.map((outcome) => spelled(each.name, valueIn(outcome, each)));
  const plain = (each) => [each.name, cellsOf(each)];
  const differs = ([, cells]) => cells.some((cell) => cell !== cells[0]);
  const named = (list, at) =>
    list.naming.length ? [[list.title, shown.map(({ keys }) => productName(list, keys[at]))]] : [];
  const naming = new Set(model.lists.flatMap((list) => list.naming));
  const filtered = state.choices.map(({ name }) => name).filter(Boolean);
  const cared = new Set([
    ...leading.slice(0, LINES / 2),
    ...filtered,
    ...model.quantities.map(({ name }) => name),
  ]);
  const others = model.variables
    .filter(({ name }) => !cared.has(name) && !naming.has(name))
    .map(plain);
  const varying = others.length <= FEW || shown.length === 1 ? others : others.filter(differs);
  const lines = [
    ...model.lists.flatMap(named),
    ...[...cared].map(variable).filter(Boolean).map(plain),
    ...varying,
  ];
  const tied = ({ at, ties }) =>
    h(
      "td",
      {},
      ties
        ? button(
            `${ties}${ties === mostTies ? " or more" : ""} other${ties > 1 ? "s" : ""}`,
            () => view("compare").set({ ties: at + 1 }, true),
            {
              class: "quiet",
            },
          )
        : "none",
    );
  const own = view("differences");
  const page = lastPage(own.page, LINES, lines.length);
  const cell = (text, _, cells) =>
    h("td", {}, text === cells[0] ? text : h("mark", {}, text, hidden(" (differs)")));
  const title = (at) => (ranked && start + at === 0 ? "Best" : `No. ${start + at + 1}`);
  const take = (outcome) => {
    const changed = new Set(outcomes.flatMap((each) => [...each.changes.keys()]));
    const values = model.options.filter((each) => changed.has(each.at));
    choose([
      ...outcome.keys.map((cells, list) => ({ list, cells })),
      ...values.map((each) => ({ name: each.name, value: valueIn(outcome, each) })),
    ]);
  };
  const taker = (outcome, at) =>
    h(
      "td",
      {},
      button("Choose", () => take(outcome), { label: `Choose ${title(at)}` }),
    );
  return h(
    "div",
    { key: "table" },
    h(
      "div.scroller",
      { tabindex: 0, role: "group", "aria-label": "Comparison" },
      h(
        "table",
        {},
        h(
          "thead",
          {},
          h(
            "tr",
            {},
            h("td"),
            shown.map((_, at) => h("th", { scope: "col" }, title(at))),
          ),
        ),
        h(
          "tbody",
          {},
          lines
            .slice(page * LINES, (page + 1) * LINES)
            .map(([name, cells]) => h("tr", {}, h("th", { scope: "row" }, name), cells.map(cell))),
          shown.some(({ ties }) => ties) &&
            h("tr", {}, h("th", { scope: "row" }, "Just as good"), shown.map(tied)),
          outcomes.length > 1 && h("tr", {}, h("td"), shown.map(taker)),
        ),
      ),
    ),
    pager("lines", page, LINES, lines.length, own),
    shown.length > 1 &&
      varying.length < others.length &&
      hint(`They agree on ${plural(others.length - varying.length, "other line")}.`),
  );
}

// A catalogue as a list of products, with search, order, filters and pages.

import { h } from "./dom.js";
import { columnName, grouped, model, plural, productName, spelled, variable } from "./model.js";
import { offer, statesOf } from "./offers.js";
import { ask } from "./server.js";
import { choose, chosenLike, state, takeBack, view } from "./state.js";
import { button, card, hint, pager, searchBox, select, trouble } from "./widgets.js";

const MOST_FACTS = 6;

export const lists = (best) => model.lists.map((list, number) => productList(list, number, best));

function productList(list, number, best) {
  const own = view(`list ${number}`);
  const size = model.lists.length > 1 ? 4 : 10;
  const filters = state.choices.filter((choice) => list.columns.includes(choice.name));
  const { search, page, sort, by } = own;
  const question = { list: number, size, search, page, sort, by, choices: filters };
  const { data, error } = ask(`list ${number}`, "rows", question);
  const bestKey = JSON.stringify(best?.keys[number]);
  const rows = data ? [...data.rows] : [];
  if (best && !rows.some((row) => JSON.stringify(row.key) === bestKey)) {
    const cells = list.columns.map((name) => best.outcome[variable(name).at]);
    rows.push({ cells, key: best.keys[number] }); // last, so that no row moves under the pointer
  }
  const group = rows.map((row) => ({ list: number, cells: row.key }));
  const marks = data
    ? statesOf("rows", group, (each) => JSON.stringify(each.cells) === bestKey)
    : [];
  const filtering = filters.length ? `Filters (${filters.length})` : "Filters";
  return card(
    `list ${number}`,
    list.title,
    [
      searchBox(`Search ${list.title}`, search, (text) => own.set({ search: text })),
      sorter(list, own),
      button(filtering, () => own.set({ page, open: !own.open }), { "aria-expanded": !!own.open }),
    ],
    own.open &&
      h(
        "div.filters",
        { key: "filters" },
        list.columns.map((name) => filter(list, name)),
      ),
    error && trouble(error),
    h(
      "div.products",
      { key: "products", role: "group", "aria-label": list.title },
      marks.map((mark, at) => offer(group[at], mark, product(list, rows[at]))),
    ),
    data?.total === 0 && hint("No product matches."),
    filters.length > 0 &&
      data?.fitting < data?.total &&
      hint(
        `${grouped(data.fitting)} of ${plural(data.total, "product")} pass the filters, and come first.`,
      ),
    data && pager(`of ${list.title}`, data.page, size, data.total, own),
  );
}

function product(list, { cells, key }) {
  const others = list.columns.filter((name) => !list.naming.includes(name));
  const telling = new Set([...list.used, ...Object.keys(key), ...others]);
  const cell = (name) => cells[list.columns.indexOf(name)];
  const facts = [...telling].filter((name) => others.includes(name) && cell(name).trim());
  const fact = (name) => h("span", {}, `${columnName(list, name)} `, h("b", {}, cell(name)), " ");
  return [
    list.naming.length > 0 && h("span.title", {}, productName(list, key), " "),
    h("span.facts", {}, facts.slice(0, list.naming.length ? MOST_FACTS : 2 * MOST_FACTS).map(fact)),
  ];
}

function sorter(list, own) {
  const numeric = list.columns.filter((name) => variable(name).stops);
  const orders = numeric.flatMap((sort) => ["lowest", "highest"].map((by) => ({ sort, by })));
  const words = orders.map(({ sort, by }, at) => [at, `${columnName(list, sort)}, ${by} first`]);
  const at = orders.findIndex(({ sort, by }) => sort === own.sort && by === own.by);
  const set = (picked) => own.set(orders[picked] ?? { sort: null, by: null });
  return (
    orders.length > 0 && select(`Order of ${list.title}`, [[-1, "As listed"], ...words], at, set)
  );
}

function filter(list, name) {
  const { stops, values } = variable(name);
  const menu = (sign, label, options) => {
    const now = chosenLike({ name, sign })?.value;
    const all =
      now === undefined || options.some(([value]) => value === now)
        ? options
        : [[now, now], ...options];
    const set = (at) =>
      at < 0 ? takeBack({ name, sign }) : choose([{ name, sign, value: all[at][0] }]);
    const words = [[-1, label], ...all.map(([, text], at) => [at, text])];
    return select(
      `${name}: ${label}`,
      words,
      all.findIndex(([value]) => value === now),
      set,
    );
  };
  if (!stops && !values) return null;
  const menus = stops
    ? [menu(">=", "from", stops), menu("<=", "up to", stops)]
    : menu(
        undefined,
        "any",
        values.map((value) => [value, spelled(name, value)]),
      );
  return h("div.filter", {}, h("span", {}, columnName(list, name)), menus);
}

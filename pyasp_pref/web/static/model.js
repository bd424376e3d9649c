// The model as the server describes it, and the words for its parts.

export const model = {};
const variables = new Map();

export function adopt(described) {
  variables.clear();
  described.variables.forEach((each, at) => variables.set(each.name, Object.assign(each, { at })));
  const ofKind = (...kinds) => described.variables.filter((each) => kinds.includes(each.kind));
  const parents = new Set(described.variables.map((each) => each.parent).filter(Boolean));
  const siblings = Map.groupBy(ofKind("flag", "values"), (each) => each.parent);
  Object.assign(model, described, { parents, quantities: ofKind("quantity") });
  model.options = [...siblings.values()].flat();
}

export const variable = (name) => variables.get(name);
export const valueIn = (outcome, name) => outcome[variable(name).at];
export const valuesOf = (each) => (each.kind === "flag" ? ["true", "false"] : each.values);
export const columnName = (list, name) => name.slice(list.prefix.length);
export const plural = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/** Group the digits of a number's text, without rounding it. */
export function grouped(number) {
  return String(number).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function spelled(name, value) {
  const kind = variable(name)?.kind;
  if (kind === "flag") return value === "true" ? "yes" : "no";
  return kind === "quantity" ? grouped(value) : value.trim() || "(blank)";
}

/** Return the numbers that a value carries, such as its price. */
export function noteOn(each, value) {
  const pairs = each.notes?.[valuesOf(each).indexOf(value)] ?? [];
  return pairs.map(([name, number]) => `${name} ${grouped(number)}`).join(" · ");
}

/** Return the name of a product from some of its cells. */
export function productName(list, cells) {
  const names = list.naming.length ? list.naming : Object.keys(cells);
  const bare = (name) => list.naming.length > 0 || Number.isNaN(Number(cells[name]));
  const word = (name) => (bare(name) ? cells[name] : `${columnName(list, name)} ${cells[name]}`);
  return names.slice(0, 5).map(word).join(" · ");
}

export function describe(choice) {
  if (choice.cells) {
    const list = model.lists[choice.list];
    const isListed = list?.naming.every((name) => name in choice.cells);
    if (!isListed) return Object.values(choice.cells).join(" · "); // chosen on another model
    return `${list.title}: ${productName(list, choice.cells)}`;
  }
  const between = { "<=": " at most ", ">=": " at least " }[choice.sign] ?? ": ";
  return choice.name + between + spelled(choice.name, choice.value);
}

export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

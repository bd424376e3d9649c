// Describes elements, and brings the document in line with a description.
// Text only ever becomes a text node or an attribute, so a model's names cannot become markup.

const SVG = "http://www.w3.org/2000/svg";
const drawn = new WeakMap();

/** Describe an element. `key` keeps it, and the focus in it, while its siblings change. */
export function h(selector, props, ...children) {
  const [tag, ...classes] = selector.split(".");
  const { key, ...rest } = props ?? {};
  rest.class = [...classes, rest.class].filter(Boolean).join(" ") || null;
  return { tag, key, props: rest, children };
}

export function render(root, ...children) {
  const focused = document.activeElement;
  const around = surroundings(focused);
  patchChildren(root, children);
  if (focused === document.body || focused === document.activeElement) return;
  if (document.activeElement !== document.body) return;
  const next = focused.isConnected ? focused : around.find((node) => node.isConnected);
  (next ?? root.querySelector("main"))?.focus({ preventScroll: true });
}

/** Return the controls that would take the focus if one went: the next, the last, and so on. */
function surroundings(node) {
  const part = node.closest("aside, main");
  const all = [...(part?.querySelectorAll("button, input, select, a") ?? [])];
  const at = all.indexOf(node);
  const places = all.map((_, place) => place).filter((place) => at >= 0 && place !== at);
  const distance = (place) => Math.abs(place - at - 0.25);
  return places.sort((a, b) => distance(a) - distance(b)).map((place) => all[place]);
}

function patchChildren(parent, children) {
  const old = new Map([...parent.childNodes].map((node) => [drawn.get(node)?.id ?? node, node]));
  const wanted = [];
  children.flat(Infinity).forEach((child, at) => {
    if (child === null || child === undefined || child === false || child === "") return;
    const item = typeof child === "object" ? child : { text: String(child) };
    const id = `${item.tag} ${item.key === undefined ? at : `key ${item.key}`}`;
    wanted.push([old.get(id) ?? create(item, parent), { ...item, id }]);
    old.delete(id);
  });
  for (const node of old.values()) {
    node.close?.(); // a dialog hands the focus back
    node.remove();
  }
  wanted.forEach(([node, item], at) => {
    if (parent.childNodes[at] !== node) parent.insertBefore(node, parent.childNodes[at] ?? null);
    patch(node, item);
  });
}

function create({ tag }, parent) {
  if (!tag) return document.createTextNode("");
  const isPicture = tag === "svg" || parent.namespaceURI === SVG;
  return isPicture ? document.createElementNS(SVG, tag) : document.createElement(tag);
}

function patch(node, item) {
  const before = drawn.get(node)?.props ?? {};
  drawn.set(node, item);
  if (!item.tag) {
    if (node.data !== item.text) node.data = item.text;
    return;
  }
  const { value, ...props } = item.props;
  for (const name of new Set([...Object.keys(before), ...Object.keys(props)])) {
    if (name !== "value" && props[name] !== before[name]) set(node, name, props[name]);
  }
  patchChildren(node, item.children);
  const isBeingEdited = node === document.activeElement && item.tag === "input";
  const isDue = value !== before.value || !isBeingEdited;
  if (value !== undefined && isDue && !node.hasAttribute("data-typed")) node.value = value;
  if (item.tag === "dialog" && !node.open) node.showModal();
}

function set(node, name, value) {
  if (name.startsWith("on") || name === "checked") node[name] = value;
  else if (value === null || value === undefined) node.removeAttribute(name);
  else if (typeof value !== "boolean" || name.startsWith("aria-")) node.setAttribute(name, value);
  else node.toggleAttribute(name, value);
}

/** Ask for the page to be drawn again. */
export function redraw() {
  dispatchEvent(new Event("redraw"));
}

// Builds and refreshes elements. A string is always text: nothing in the dashboard parses markup.

/** @typedef {Node | string | number | null | undefined | false} Leaf */
/** @typedef {Leaf | Leaf[] | (Leaf | Leaf[])[]} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/** @param {Child[]} children */
function toNodes(children) {
  return children
    .flat(2)
    .filter((child) => child != null && child !== false && child !== "")
    .map((child) => (child instanceof Node ? child : new Text(String(child))));
}

/**
 * A new element. Attributes that are functions become handlers; false and null ones are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Reflect.set(element, name, value);
    else if (value === true) element.setAttribute(name, "");
    else if (value != null && value !== false) element.setAttribute(name, String(value));
  }
  element.append(...toNodes(children));
  return element;
}

/**
 * @param {Child} label
 * @param {() => unknown} onclick
 * @param {Attributes} attributes
 */
export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/**
 * An element that index.html is known to hold.
 * @param {string} selector
 */
export function landmark(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {Node} node */
function keyOf(node) {
  return node instanceof HTMLElement ? node.dataset.key : undefined;
}

/**
 * @param {ChildNode} old
 * @param {Node} fresh of the same kind
 */
function imitate(old, fresh) {
  if (!(old instanceof HTMLElement && fresh instanceof HTMLElement)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    // The content security policy allows styles to be set only as properties.
    if (name === "style") old.style.cssText = value;
    else if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (old instanceof HTMLInputElement) old.checked = fresh.hasAttribute("checked");
  old.onclick = fresh.onclick;
  refresh(old, [...fresh.childNodes]);
}

/**
 * Makes `parent` hold `children`, changing only what differs, so that a live view keeps the
 * keyboard's focus and the user's selection. Elements with a `data-key` keep their identity when
 * they move. Of handlers, only `onclick` is carried over: of form fields, it suits only checkboxes.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function refresh(parent, ...children) {
  const nodes = toNodes(children);
  const wanted = new Set(nodes.map(keyOf));
  for (const child of [...parent.children]) {
    if (keyOf(child) && !wanted.has(keyOf(child))) child.remove();
  }
  nodes.forEach((fresh, i) => {
    const old = parent.childNodes[i];
    if (old?.nodeName === fresh.nodeName && keyOf(old) === keyOf(fresh)) imitate(old, fresh);
    else parent.insertBefore(fresh, old ?? null);
  });
  while (parent.childNodes.length > nodes.length) parent.lastChild?.remove();
}

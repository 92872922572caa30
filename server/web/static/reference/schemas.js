// The API's schemas for a reader: types in words, and a line for each field.

import { h } from "../base/dom.js";
import { place } from "../parts/layout.js";

/** @typedef {import("../base/dom.js").Leaf} Leaf */
/** @typedef {Record<string, any>} Part any object of the OpenAPI description */

/**
 * Text in which backticks mark code.
 * @param {string} text
 */
export function prose(text = "") {
  return text.split("`").map((piece, i) => (i % 2 ? h("code", {}, piece) : piece));
}

/**
 * What a part refers to, or the part itself.
 * @param {Part} description
 * @param {Part} part
 * @returns {Part}
 */
export function resolve(description, part) {
  /** @type {string[] | undefined} */
  const steps = part.$ref?.split("/").slice(1);
  return steps?.reduce((holder, step) => holder[step], description) ?? part;
}

/** @param {Leaf[][]} options */
function either(options) {
  return options.flatMap((option, i) => (i ? [" or ", ...option] : option));
}

/**
 * @param {Part} schema
 * @returns {Leaf[]}
 */
export function typeOf(schema = {}) {
  if (schema.$ref) {
    const name = schema.$ref.split("/").at(-1);
    return [h("a", { href: place(`api/${name}`) }, name)];
  }
  if (schema.enum) {
    return either(schema.enum.map((/** @type {unknown} */ word) => [JSON.stringify(word)]));
  }
  if (!schema.type) return either((schema.oneOf ?? []).map(typeOf));
  const { items, additionalProperties: values, minimum, maximum } = schema;
  const bounds = `${minimum === undefined ? "" : ` from ${minimum}`}${maximum === undefined ? "" : ` up to ${maximum}`}`;
  return either(
    [schema.type].flat().map((type) => {
      const inner = typeOf({ array: items, object: values }[String(type)]);
      if (inner.length > 0) return [`${type} of `, ...inner];
      return [["number", "integer"].includes(type) ? type + bounds : type];
    }),
  );
}

/**
 * One line of a list of fields, parameters or replies.
 * @param {string} name
 * @param {Leaf[]} kind
 * @param {string | undefined} meaning
 * @param {Leaf} [parts]
 */
export function term(name, kind, meaning, parts) {
  return h(
    "div",
    {},
    h("dt", {}, h("code", {}, name)),
    h("dd", {}, h("div", { class: "muted" }, kind), prose(meaning), parts),
  );
}

/** @param {Part} schema */
export function defaultOf(schema = {}) {
  return "default" in schema && `; by default ${JSON.stringify(schema.default)}`;
}

/**
 * @param {Part} description
 * @param {Part} schema
 * @returns {HTMLElement | false}
 */
function fields(description, { properties = {}, required = [] }) {
  const terms = Object.entries(properties).map(([name, field]) =>
    term(
      name,
      [...typeOf(field), defaultOf(field), required.includes(name) && "; required"],
      field.description ?? resolve(description, field).description,
      fields(description, field),
    ),
  );
  return terms.length > 0 && h("dl", {}, terms);
}

/**
 * @param {Part} description
 * @param {string} name
 */
export function schemaEntry(description, name) {
  const schema = description.components.schemas[name];
  /** @type {Part[]} */
  const bases = schema.allOf ?? [];
  const list = fields(description, schema);
  return h(
    "details",
    { id: name },
    h("summary", {}, h("code", {}, name)),
    h("p", {}, prose(schema.description)),
    bases.map((base) => h("p", {}, "It has the fields of ", typeOf(base), list ? " too." : ".")),
    list || h("p", { class: "muted" }, typeOf(schema)),
  );
}

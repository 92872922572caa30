// The API's routes for a reader: what each takes, and what it answers.

import { h } from "../base/dom.js";
import { defaultOf, prose, resolve, term, typeOf } from "./schemas.js";

/** @typedef {import("./schemas.js").Part} Part */

/** @param {Record<string, Part>} content by media type */
function bodies(content = {}) {
  return Object.entries(content).flatMap(([type, { schema }], i) => [
    i > 0 && "; ",
    ...typeOf(schema),
    ` as ${type}`,
  ]);
}

/**
 * @param {string} title
 * @param {HTMLElement[]} terms
 */
function section(title, terms) {
  return terms.length > 0 && [h("h3", {}, title), h("dl", {}, terms)];
}

/**
 * @param {Part} description
 * @param {Part} operation with its `method`, `path` and all its `parameters`
 */
function operationEntry(description, operation) {
  const { method, path, requestBody: body } = operation;
  const parameters = /** @type {Part[]} */ (operation.parameters)
    .map((parameter) => resolve(description, parameter))
    .map(({ name, schema, required, in: where, description: meaning }) => {
      const kind = [...typeOf(schema), ` in the ${where}`, defaultOf(schema)];
      return term(name, [...kind, required && "; required"], meaning);
    });
  const replies = Object.entries(operation.responses).map(([status, part]) => {
    const reply = resolve(description, part);
    return term(status, bodies(reply.content), reply.description);
  });
  const example = body?.content["application/json"]?.example;
  return h(
    "details",
    { id: operation.operationId },
    h("summary", {}, h("code", {}, `${method.toUpperCase()} ${path}`), " ", operation.summary),
    h("p", {}, prose(operation.description)),
    section("Parameters", parameters),
    body && [h("h3", {}, "Body"), h("p", {}, bodies(body.content))],
    example && h("pre", {}, JSON.stringify(example, null, 1).replace(/\n */g, " ")),
    section("Replies", replies),
  );
}

/**
 * @param {Part} description
 * @param {string} tag
 */
export function operationEntries(description, tag) {
  return Object.entries(description.paths)
    .flatMap(([path, { parameters = [], ...methods }]) =>
      Object.entries(methods).map(([method, operation]) => ({
        ...operation,
        method,
        path,
        parameters: [...parameters, ...(operation.parameters ?? [])],
      })),
    )
    .filter(({ tags }) => tags.includes(tag))
    .map((operation) => operationEntry(description, operation));
}

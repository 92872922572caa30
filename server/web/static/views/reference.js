// The API's reference, made from the openapi.yaml that this daemon serves.

import { fetchBlob } from "../base/api.js";
import { h } from "../base/dom.js";
import { poll } from "../base/poll.js";
import { pageHeading, panel } from "../parts/layout.js";
import { operationEntries } from "../reference/operations.js";
import { prose, schemaEntry } from "../reference/schemas.js";
import { parseYaml } from "../reference/yaml.js";

/** @param {string} markdown paragraphs and lists */
function introduction(markdown) {
  return markdown.split("\n\n").map((block) => {
    const items = block.split(/^- /m).slice(1);
    const list = items.map((item) => h("li", {}, prose(item)));
    return items.length > 0 ? h("ul", {}, list) : h("p", {}, prose(block));
  });
}

/** @param {import("../reference/schemas.js").Part} description */
function sections(description) {
  /** @type {{name: string, description: string}[]} */
  const tags = description.tags;
  const routes = tags.map(({ name, description: about }) =>
    panel(
      name[0].toUpperCase() + name.slice(1),
      h("p", { class: "muted" }, about),
      operationEntries(description, name),
    ),
  );
  const schemas = Object.keys(description.components.schemas)
    .sort()
    .map((name) => schemaEntry(description, name));
  return [...introduction(description.info.description), ...routes, panel("Documents", schemas)];
}

/**
 * The address may name an operation or a schema to open.
 * @param {Visit} visit
 */
export function referenceView({ page, id, signal }) {
  return poll(signal, async () => {
    const source = await (await fetchBlob("GET", "openapi.yaml", { signal })).text();
    page.className = "api";
    page.replaceChildren(
      pageHeading(
        "API reference",
        h("a", { class: "button", href: "openapi.yaml" }, "OpenAPI file"),
      ),
      ...sections(parseYaml(source)),
    );
    const wanted = document.getElementById(id);
    if (wanted instanceof HTMLDetailsElement) {
      wanted.open = true;
      wanted.scrollIntoView();
    }
    return null;
  });
}

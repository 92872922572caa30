// Reads as much of YAML as openapi.yaml uses: block and flow collections; plain, quoted, literal
// and folded scalars; comments on lines of their own. A test holds it to PyYAML on that file.

const ENTRY = /^("[^"]*"|[^\s"'[{].*?):(?: +(.*))?$/;
const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|[[\]{},]|:(?=\s)|(?=\S)(?:[^[\]{},:]|:(?!\s))+/g;

/**
 * @param {string} text
 * @returns {any}
 */
function scalar(text) {
  if (text.startsWith("'")) return text.slice(1, -1).replaceAll("''", "'");
  return /^(".*"|null|true|false|-?\d+(\.\d+(e[-+]\d+)?)?)$/.test(text) ? JSON.parse(text) : text;
}

/**
 * Takes one value off the front of a flow collection's tokens.
 * @param {string[]} tokens
 * @returns {any}
 */
function flow(tokens) {
  const first = tokens.shift()?.trim();
  if (first === undefined) throw new SyntaxError("A bracket of the description is not closed.");
  if (first !== "[" && first !== "{") return scalar(first);
  const items = [];
  while (tokens[0] !== (first === "[" ? "]" : "}")) {
    const item = flow(tokens);
    items.push(tokens[0] === ":" && tokens.shift() ? [item, flow(tokens)] : item);
    if (tokens[0] === ",") tokens.shift();
  }
  tokens.shift();
  return first === "[" ? items : Object.fromEntries(items);
}

/** @param {string[]} lines of one scalar or flow collection */
function inline(lines) {
  const text = lines.join(" ").replace(/ +/g, " ").trim();
  return /^[[{]/.test(text) ? flow(text.match(TOKEN) ?? []) : scalar(text);
}

/**
 * @param {string} style such as "|" or ">-"
 * @param {string[]} lines
 */
function blockScalar(style, lines) {
  const margin = lines[0].search(/\S/);
  const text = lines
    .map((line) => line.slice(margin))
    .join("\n")
    .trimEnd();
  const folded = style[0] === ">" ? text.replace(/\n(\n*)/g, (_, blank) => blank || " ") : text;
  return style.endsWith("-") ? folded : `${folded}\n`;
}

/**
 * @param {string} source
 * @returns {any}
 */
export function parseYaml(source) {
  const lines = source.split("\n");
  let row = 0;

  /** Skips to the next line that says something; -1 if there is none. */
  function nextIndent() {
    while (row < lines.length && /^\s*(#|$)/.test(lines[row])) row++;
    return lines[row]?.search(/\S/) ?? -1;
  }

  /** @param {number} indent */
  function takeDeeper(indent) {
    const start = row;
    while (row < lines.length && lines[row].slice(0, indent + 1).trim() === "") row++;
    return lines.slice(start, row);
  }

  /**
   * @param {number} indent
   * @returns {[string, any]}
   */
  function entry(indent) {
    const [, key, rest] = lines[row++].trim().match(ENTRY) ?? [];
    if (!key) throw new SyntaxError(`Line ${row} of the description has no key.`);
    if (!rest) return [scalar(key), nextIndent() > indent ? block(indent) : null];
    const more = takeDeeper(indent);
    return [scalar(key), /^[|>]-?$/.test(rest) ? blockScalar(rest, more) : inline([rest, ...more])];
  }

  /**
   * @param {number} outer the indent of what holds it
   * @returns {any}
   */
  function block(outer) {
    const indent = nextIndent();
    const isList = lines[row].startsWith("- ", indent);
    if (!isList && !ENTRY.test(lines[row].trim())) return inline(takeDeeper(outer));
    const items = [];
    while (nextIndent() === indent) {
      if (isList) lines[row] = lines[row].replace("-", " ");
      items.push(isList ? block(indent) : entry(indent));
    }
    return isList ? items : Object.fromEntries(items);
  }

  return block(-1);
}

// A spec's values as users type them. What cannot be read is passed on as text, for the daemon to
// accept or refuse. Pure functions.

/**
 * A number, if the text is one or a percentage.
 * @param {string} text
 */
export function parseValue(text) {
  const [, digits, percentage] = text.match(/^(.*?)\s*(%?)$/) ?? [];
  if (!digits || !Number.isFinite(Number(digits))) return text;
  return percentage ? Number((Number(digits) / 100).toPrecision(12)) : Number(digits);
}

/** @param {string} text */
function parseList(text) {
  return (text.match(/[^\s,;]+(?: %)?/g) ?? []).map(parseValue);
}

/**
 * One conductivity, or one for each axis. "0,5" is left for the daemon to refuse: it may mean 0.5.
 * @param {string} text
 */
export function parseSigma(text) {
  const list = parseList(text);
  return list.length > 1 && !/^\d+,\d+$/.test(text) ? list : parseValue(text);
}

/**
 * As a user would type it: 1e7 rather than 10000000.
 * @param {unknown} value
 * @returns {string}
 */
export function typedForm(value) {
  if (Array.isArray(value)) return value.map(typedForm).join(", ");
  if (typeof value !== "number") return String(value ?? "");
  const short = value.toExponential().replace("+", "");
  return short.length + 1 < String(value).length ? short : String(value);
}

/** @typedef {{read: (text: string) => unknown, write: (value: any) => string}} Form */

/** @satisfies {Record<string, Form>} */
export const FORMS = {
  value: { read: parseValue, write: typedForm },
  text: { read: String, write: typedForm },
  list: { read: parseList, write: typedForm },
  flag: { read: (text) => text === "yes", write: (value) => (value ? "yes" : "no") },
  /** NumPy's slices, such as "0:100, :, 20:" */
  crop: {
    read: (text) =>
      text
        .split(",")
        .map((ends) => ends.split(":").map((end) => (end.trim() ? parseValue(end.trim()) : null))),
    write: (/** @type {number[][]} */ crop) => crop.map((ends) => ends.join(":")).join(", "),
  },
  /** Its axis, then perhaps its radius or "auto", then perhaps its centre. */
  cylinder: {
    read(text) {
      const [axis, radius, ...centre] = parseList(text);
      return {
        axis,
        radius: radius === "auto" ? undefined : radius,
        centre: centre.length ? centre : undefined,
      };
    },
    write: ({ axis, radius, centre }) =>
      typedForm(centre ? [axis, radius ?? "auto", centre] : radius ? [axis, radius] : axis),
  },
};

/**
 * The form of a study's values. Those that hold commas of their own are parted by semicolons.
 * @param {Form} form of one value
 * @returns {Form}
 */
export function several(form) {
  /** @param {string} text */
  const parted = (text) => form === FORMS.crop || (form !== FORMS.value && text.includes(";"));
  return {
    read(text) {
      const pieces = parted(text) ? text.split(";") : (text.match(/[^\s,;]+(?: %)?/g) ?? []);
      const one = form === FORMS.list && !parted(text) ? FORMS.value : form;
      return pieces
        .map((piece) => piece.trim())
        .filter(Boolean)
        .map(one.read);
    },
    write(/** @type {unknown[]} */ values) {
      const texts = values.map((value) => (value === null ? "" : form.write(value)));
      return texts.some((text) => text.includes(",")) ? `${texts.join("; ")};` : texts.join(", ");
    },
  };
}

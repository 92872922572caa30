// What this browser remembers: the token and the colour theme. Where storage is forbidden, they
// last until the page is closed.

/** @type {Map<string, string | null>} */
const unstored = new Map();

/** @param {"token" | "theme"} name */
export function recall(name) {
  try {
    return localStorage.getItem(`percwalk.${name}`);
  } catch {
    return unstored.get(name) ?? null;
  }
}

/**
 * @param {"token" | "theme"} name
 * @param {string | null} value null to forget
 */
export function remember(name, value) {
  try {
    if (value === null) localStorage.removeItem(`percwalk.${name}`);
    else localStorage.setItem(`percwalk.${name}`, value);
  } catch {
    unstored.set(name, value);
  }
}

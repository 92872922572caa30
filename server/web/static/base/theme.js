// Light or dark: the system's choice until the user makes another. Style sheets follow
// `color-scheme`; canvases listen for "repaint" on the window.

import { recall, remember } from "./preferences.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");

export function isDark() {
  const chosen = recall("theme");
  return chosen ? chosen === "dark" : systemDark.matches;
}

/** @param {HTMLElement} toggle */
export function startTheme(toggle) {
  function apply() {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    toggle.textContent = isDark() ? "Light" : "Dark";
    toggle.ariaLabel = `${toggle.textContent} theme`;
    dispatchEvent(new Event("repaint"));
  }
  toggle.onclick = () => {
    const dark = !isDark();
    remember("theme", dark === systemDark.matches ? null : dark ? "dark" : "light");
    apply();
  };
  systemDark.onchange = apply;
  apply();
}

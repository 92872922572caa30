// The curl command that matches the form, to copy. It never holds the user's token.

import { address } from "../base/api.js";
import { copyButton } from "../base/clipboard.js";
import { h } from "../base/dom.js";
import { recall } from "../base/preferences.js";

/**
 * One word for a POSIX shell, whatever the text holds.
 * @param {string} text
 */
function quote(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

export function curlPanel() {
  const command = h("pre", { id: "curl" });

  const head = h(
    "header",
    {},
    h("h2", {}, "The same with curl"),
    copyButton("The command", () => command),
  );
  return {
    element: h("section", { class: "panel" }, head, command),
    /** @param {string} path @param {object} body */
    show(path, body) {
      const json = JSON.stringify(body, null, 1).replace(/,\n */g, ", ").replace(/\n */g, "");
      const lines = [
        `curl ${quote(address(path))}`,
        recall("token") && '-H "Authorization: Bearer $TOKEN"',
        "-H 'Content-Type: application/json'",
        `-d ${quote(json)}`,
      ];
      command.textContent = lines.filter(Boolean).join(" \\\n  ");
    },
  };
}

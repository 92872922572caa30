// Signing in with a token, and the masthead's note of who is signed in.

import { get, Problem } from "../base/api.js";
import { button, h, landmark, refresh } from "../base/dom.js";
import { recall, remember } from "../base/preferences.js";
import { isAdmin, whoAmI } from "../base/session.js";
import { entitle } from "../parts/layout.js";

/**
 * Shows the present address afresh, as another user.
 * @param {string | null} token
 */
function switchUser(token) {
  remember("token", token);
  if (location.hash === "#/sign-in") location.replace("#/jobs");
  else dispatchEvent(new Event("hashchange"));
}

export function showAccount() {
  const me = whoAmI();
  const signedIn = recall("token") && [
    me?.signed_in && h("span", { class: "muted" }, `${me.name} (${me.role})`),
    button("Sign out", () => switchUser(null), { class: "quiet" }),
  ];
  const invitation =
    me?.role === "viewer" && h("a", { class: "button quiet", href: "#/sign-in" }, "Sign in");
  refresh(landmark("#account"), signedIn || invitation);
  landmark('nav [href="#/usage"]').hidden = !isAdmin();
}

/** @param {Visit} visit */
export function signInView({ page }) {
  const input = h("input", {
    name: "token",
    type: "password",
    required: true,
    autocomplete: "current-password",
  });
  const stale =
    recall("token") && !whoAmI() && "The daemon no longer accepts this browser’s token.";
  const problem = h("p", { class: "problem", role: "alert" }, stale);

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const token = input.value.trim();
    try {
      if (!/^[!-~]+$/.test(token)) throw new Problem(401, "No header could carry this.");
      await get("v1/server", { headers: { Authorization: `Bearer ${token}` } });
      switchUser(token);
    } catch (error) {
      const { status, message } = /** @type {Problem} */ (error);
      problem.textContent = status === 401 ? "The daemon does not know this token." : message;
      input.select();
    }
  }

  entitle("Sign in");
  page.replaceChildren(
    h(
      "form",
      { class: "panel sign-in", onsubmit },
      h("h1", {}, "Sign in"),
      h("label", { class: "field" }, "Token", input),
      problem,
      h("button", { class: "primary" }, "Sign in"),
      h(
        "p",
        { class: "note" },
        "Whoever runs this server makes tokens with ",
        h("code", {}, "percwalk token add NAME"),
        ". This browser keeps yours until you sign out.",
      ),
    ),
  );
  input.focus();
}

// The daemon that the page talks to: who is signed in, what they may do, and whether it has been
// restarted. This only hides useless buttons: the daemon checks every request itself.

import { get } from "./api.js";
import { daemonRestarted } from "./notice.js";

/** @type {Identity | null} */
let identity = null;

/** @type {Server | undefined} */
let daemon;

/**
 * Asks the daemon about itself and the stored token. Rejects with 401 if it refuses that token.
 * @param {AbortSignal} signal
 */
export async function greetDaemon(signal) {
  const server = await get("v1/server", { signal });
  if (daemon && daemon.started_at !== server.started_at) daemonRestarted();
  daemon = server;
  identity = server.identity;
}

/** What the daemon last said of itself. */
export function aboutDaemon() {
  return daemon;
}

export function forgetIdentity() {
  identity = null;
}

export function whoAmI() {
  return identity;
}

export function isAdmin() {
  return identity?.role === "admin";
}

export function maySubmit() {
  return identity?.role === "user" || isAdmin();
}

/** @param {{owner: string | null}} thing */
export function mayChange({ owner }) {
  return isAdmin() || (maySubmit() && identity?.name === owner);
}

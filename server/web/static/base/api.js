// The one way to the daemon: its public API, by addresses relative to the page so that a reverse
// proxy may put it under a prefix. Every failure is a Problem.

import { recall } from "./preferences.js";

const PATIENCE_MS = 20000;

/** A refusal by the daemon or, with status 0, no answer at all. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} detail
   * @param {string | null} field the spec's field that is to blame
   */
  constructor(status, detail, field = null) {
    super(detail);
    this.status = status;
    this.field = field;
  }
}

/**
 * @typedef {object} Options
 * @property {Record<string, string | number | null | undefined>} [query] empty values are left out
 * @property {AbortSignal} [signal]
 * @property {Record<string, string>} [headers]
 * @property {string} [body]
 * @property {boolean} [patient] for a reply so large that it may take any time
 */

/**
 * @param {string} path
 * @param {Options["query"]} query
 */
export function address(path, query = {}) {
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query)) {
    if (value != null && value !== "") url.searchParams.set(name, String(value));
  }
  return url.href;
}

/** @returns {Record<string, string>} */
function credentials() {
  const token = recall("token");
  return token ? { Authorization: `Bearer ${token}` } : {};
}

function silence() {
  return new Problem(0, "The daemon is not answering.");
}

/**
 * @param {number} status
 * @param {string} body
 */
function refusal(status, body) {
  try {
    const { detail, title, field } = JSON.parse(body);
    return new Problem(status, detail ?? title, field);
  } catch {
    // These come from a proxy that cannot reach the daemon.
    if ([502, 503, 504].includes(status)) return silence();
    return new Problem(status, `The server answered with status ${status}.`);
  }
}

/**
 * The reply's body. The browser revalidates by ETag, so an unchanged poll carries none.
 * @param {string} method
 * @param {string} path
 * @param {Options} options
 */
export async function fetchBlob(method, path, { query, signal, headers, body, patient } = {}) {
  const deadline = patient ? null : AbortSignal.timeout(PATIENCE_MS);
  let response, content;
  try {
    response = await fetch(address(path, query), {
      method,
      body,
      headers: { ...credentials(), ...headers },
      cache: "no-cache",
      signal: AbortSignal.any([signal, deadline].filter((limit) => limit != null)),
    });
    content = await response.blob();
  } catch {
    signal?.throwIfAborted();
    throw silence();
  }
  if (!response.ok) throw refusal(response.status, await content.text());
  return content;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any>}
 */
export async function request(method, path, options) {
  const text = await (await fetchBlob(method, path, options)).text();
  options?.signal?.throwIfAborted();
  return text ? JSON.parse(text) : null;
}

/**
 * @param {string} path
 * @param {Options} [options]
 */
export function get(path, options) {
  return request("GET", path, options);
}

/**
 * Like `get`, but null for what does not exist, or no longer.
 * @param {string} path
 * @param {Options} [options]
 */
export function find(path, options) {
  return get(path, options).catch((error) => {
    if (error instanceof Problem && error.status === 404) return null;
    throw error;
  });
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [content]
 * @param {Options} [options]
 */
export function send(method, path, content, options) {
  return request(method, path, {
    ...options,
    body: JSON.stringify(content),
    headers: { "Content-Type": "application/json", ...options?.headers },
  });
}

/**
 * @param {string} path
 * @param {object} [content]
 * @param {Options} [options]
 */
export function post(path, content, options) {
  return send("POST", path, content, options);
}

/**
 * Posts a file. Unlike fetch, XMLHttpRequest tells how far it has got.
 * @param {string} url
 * @param {File} file
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<any>}
 */
export function upload(url, file, onProgress) {
  return new Promise((resolve, reject) => {
    const transfer = new XMLHttpRequest();
    transfer.open("POST", url);
    for (const [name, value] of Object.entries(credentials()))
      transfer.setRequestHeader(name, value);
    transfer.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    transfer.onerror = () => reject(silence());
    transfer.onload = () => {
      if (transfer.status < 300) resolve(JSON.parse(transfer.responseText));
      else reject(refusal(transfer.status, transfer.responseText));
    };
    transfer.send(file);
  });
}

// The form for a new job or study, filled from a preset, an image, or an earlier job or study. The
// daemon alone judges a request; the form shows its verdict at the field that it names.

import { get, post, Problem } from "../base/api.js";
import { h } from "../base/dom.js";
import { poll } from "../base/poll.js";
import { maySubmit } from "../base/session.js";
import { costPanel } from "../form/cost.js";
import { curlPanel } from "../form/curl.js";
import { specEditor } from "../form/editor.js";
import { presetPicker, presetRequest } from "../form/presets.js";
import { callout, pageHeading, place } from "../parts/layout.js";

/**
 * @param {Visit} visit
 * @returns {Promise<Draft>}
 */
async function startingPoint({ query, signal }) {
  const [job, study, medium] = ["job", "study", "medium"].map((key) =>
    encodeURIComponent(query.get(key) ?? ""),
  );
  if (job) return { spec: (await get(`v1/jobs/${job}`, { signal })).spec };
  if (study) {
    const { spec, vary, name } = await get(`v1/studies/${study}`, { signal });
    return { spec: { ...spec, name }, vary };
  }
  return medium ? { spec: { medium } } : presetRequest(query);
}

/**
 * Where a draft goes, and its body.
 * @param {Draft} draft
 */
function submission({ spec, vary }) {
  if (!vary) return { collection: "jobs", body: spec };
  const { name, ...unnamed } = spec;
  return { collection: "studies", body: { name, spec: unnamed, vary } };
}

/**
 * Returns a function that takes a preset's name and highlight away while the form differs from it.
 * A name that the user has typed stays.
 * @param {HTMLElement} picker
 * @param {ReturnType<typeof specEditor>} editor
 */
function presetWatcher(picker, editor) {
  const request = () =>
    JSON.stringify(editor.read(), (key, value) => (key === "name" ? null : value));
  const [preset, title] = [request(), editor.name.value];
  let renamed = false;
  editor.name.oninput = () => (renamed = true);
  return () => {
    const edited = picker.classList.toggle("edited", request() !== preset);
    if (!renamed) editor.name.value = edited ? "" : title;
  };
}

/**
 * @param {Visit} visit
 * @param {Draft} start
 * @param {Medium | null} medium
 */
function showForm({ page, query, signal }, start, medium) {
  const editor = specEditor(start, medium, signal);
  const curl = curlPanel();
  const submit = h("button", { class: "primary", form: "request" });
  const cost = maySubmit() ? costPanel(signal, (refused) => (submit.disabled = refused)) : null;
  const problem = h("p", { class: "problem", role: "alert" });
  const again = query.has("job") || query.has("study");
  const presets = !again && !medium && presetPicker(query);
  editor.update();
  const notePreset = presets && presetWatcher(presets, editor);
  let key = "";

  function oninput() {
    editor.update();
    if (notePreset) notePreset();
    const { collection, body } = submission(editor.read());
    submit.textContent = collection === "jobs" ? "Start the job" : "Start the study";
    curl.show(`v1/${collection}`, body);
    cost?.show(body);
    // Sending the same request again after a lost reply must not start it twice.
    key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  }

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const { collection, body } = submission(editor.read());
    [submit.disabled, problem.textContent] = [true, ""];
    editor.blame(null);
    try {
      const { id } = await post(`v1/${collection}`, body, { headers: { "Idempotency-Key": key } });
      location.hash = place(`${collection}/${id}`);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (!editor.blame(error)) problem.textContent = error.message;
      submit.disabled = false;
    }
  }

  const form = h(
    "form",
    { id: "request", class: "panel", oninput, onchange: oninput, onsubmit },
    editor.element,
  );
  // The button stands above the estimate, so that a late reply cannot move it.
  const head = h("header", {}, h("h2", {}, "What it would take"), submit);
  const launch = cost && h("section", { class: "panel" }, head, problem, cost.element);
  page.replaceChildren(
    pageHeading(
      again ? "Run again with changes" : medium ? "Measure an image" : "New job or study",
    ),
    maySubmit()
      ? ""
      : callout(
          "caution",
          "You may look, but not submit.",
          "That needs a token with the role user or admin.",
        ),
    presets || "",
    h("div", { class: "composer" }, form, h("div", {}, launch, editor.preview, curl.element)),
  );
  oninput();
  addEventListener("repaint", editor.update, { signal });
}

/** @param {Visit} visit */
export function newView(visit) {
  return poll(visit.signal, async () => {
    const start = await startingPoint(visit);
    const { medium } = start.spec;
    /** @type {Medium | null} */
    const image = medium ? await get(`v1/media/${medium}`, { signal: visit.signal }) : null;
    if (visit.query.has("medium")) start.spec.name = image?.name;
    showForm(visit, start, image);
    return null;
  });
}

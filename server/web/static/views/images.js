// The stored images, and the form that uploads another.

import { address, get, Problem, request, upload } from "../base/api.js";
import { ask } from "../base/dialog.js";
import { button, h, refresh } from "../base/dom.js";
import { pollNow } from "../base/poll.js";
import { mayChange, maySubmit } from "../base/session.js";
import { describeImage, imageTitle } from "../parts/describe.js";
import { ownerCell } from "../parts/identity.js";
import { emptyState, pageHeading, place } from "../parts/layout.js";
import { liveList } from "../parts/list.js";

const FORMATS =
  "TIFF, NumPy, HDF5, MATLAB, NRRD, MetaImage, Amira, VTK, PNG, BMP, JPEG or raw. " +
  "Put slices, or a header and its data file, in a zip.";
const RAW_TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"];

/** The choice among the images of one file, which shows once the daemon has asked for it. */
function datasetChoice() {
  const select = h("select", { name: "dataset" });
  const element = h("label", { class: "field", hidden: true }, "Which of its images", select);

  /** @param {string} refusal it lists each name in quotes, and perhaps a shape in brackets */
  function offer(refusal) {
    const choices = [...refusal.matchAll(/"([^"]+)"(?: \(([\d x]+)\))?/g)];
    refresh(
      select,
      choices.map(([, name, shape]) =>
        h("option", { value: name }, shape ? `${name} (${shape.replaceAll("x", "×")})` : name),
      ),
    );
    element.hidden = choices.length === 0;
    return !element.hidden;
  }

  return { element, offer, read: () => select.value };
}

/** @param {AbortSignal} signal */
function uploadForm(signal) {
  const dataset = datasetChoice();
  const onchange = () => dataset.offer("");
  const file = h("input", { name: "file", type: "file", required: true, onchange });
  const shape = h("input", { name: "shape", placeholder: "100, 200, 300", autocomplete: "off" });
  const type = h(
    "select",
    { name: "type" },
    RAW_TYPES.map((name) => h("option", {}, name)),
  );
  const send = h("button", { class: "primary" }, "Upload");
  const bar = h("progress", { hidden: true, "aria-label": "Upload" });
  const problem = h("p", { class: "problem", role: "alert" });

  /** @param {number} fraction once all is sent, the bar runs free while the daemon reads it */
  function onProgress(fraction) {
    if (fraction < 1) bar.value = fraction;
    else bar.removeAttribute("value");
  }

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const [chosen] = file.files ?? [];
    const sides = shape.value
      .trim()
      .split(/[\s,x×]+/)
      .join();
    const url = address("v1/media", {
      name: chosen.name,
      dataset: dataset.read(),
      shape: sides,
      type: sides && type.value,
    });
    [send.disabled, bar.hidden, problem.textContent] = [true, false, ""];
    try {
      const medium = await upload(url, chosen, onProgress);
      if (!signal.aborted) location.hash = place("new", { medium: medium.id });
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      const asks = error instanceof Problem && error.field === "dataset" && dataset.offer(message);
      problem.textContent = asks ? `${message.split(";")[0]}; choose, and upload again` : message;
    }
    [send.disabled, bar.hidden] = [false, true];
  }

  const raw = h(
    "div",
    { class: "fields" },
    h("label", { class: "field" }, "Shape, slowest axis first", shape),
    h("label", { class: "field" }, "Type", type),
  );
  return h(
    "form",
    { class: "panel upload", onsubmit },
    h("label", { class: "field" }, "A scan", file, h("small", {}, FORMATS)),
    dataset.element,
    h("details", {}, h("summary", {}, "A raw file needs its shape and type"), raw),
    problem,
    h("div", { class: "buttons" }, send, bar),
  );
}

/**
 * The ids of the images that unended jobs need, and that therefore cannot be deleted.
 * @param {AbortSignal} signal
 */
async function imagesInUse(signal) {
  const query = { state: "queued,running,paused", limit: 1000 };
  /** @type {{jobs: Job[]}} */
  const { jobs } = await get("v1/jobs", { signal, query });
  return new Set(jobs.map(({ spec }) => spec.medium));
}

/**
 * @param {Medium} medium
 * @param {boolean} inUse
 */
function actions(medium, inUse) {
  const question = () =>
    ask({
      title: `Delete “${imageTitle(medium)}”?`,
      body: h("p", {}, "Its jobs keep their results, but cannot be extended or run again."),
      verb: "Delete the image",
      grave: true,
      act: () => request("DELETE", `v1/media/${medium.id}`).then(pollNow),
    });
  return h(
    "div",
    { class: "buttons" },
    maySubmit() &&
      h("a", { class: "button", href: place("new", { medium: medium.id }) }, "Measure…"),
    inUse ? h("small", {}, "In\u00a0use") : mayChange(medium) && button("Delete", question),
  );
}

/** @param {Visit} visit */
export function imagesView(visit) {
  visit.page.append(pageHeading("Images"), maySubmit() ? uploadForm(visit.signal) : "");
  let inUse = new Set();
  return liveList(visit, {
    section: "images",
    collection: "media",
    async prepare() {
      inUse = await imagesInUse(visit.signal);
    },
    columns: {
      Name: (/** @type {Medium} */ medium) => [
        h("a", { href: place("new", { medium: medium.id }) }, imageTitle(medium)),
        h("small", {}, describeImage(medium)),
      ],
      Owner: ownerCell,
      Actions: (medium) => actions(medium, inUse.has(medium.id)),
    },
    empty: () =>
      emptyState(
        "No images yet",
        "Upload a segmented scan to measure its conductivity and tortuosity along each axis.",
      ),
  });
}

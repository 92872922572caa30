// The stored images, and the form that uploads another.

import { address, request, upload } from "../base/api.js";
import { ask } from "../base/dialog.js";
import { button, h } from "../base/dom.js";
import { pollNow } from "../base/poll.js";
import { mayChange, maySubmit } from "../base/session.js";
import { describeImage, imageTitle } from "../parts/describe.js";
import { ownerCell } from "../parts/identity.js";
import { emptyState, pageHeading, place } from "../parts/layout.js";
import { liveList } from "../parts/list.js";

const RAW_TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"];

/** @param {AbortSignal} signal */
function uploadForm(signal) {
  const file = h("input", { name: "file", type: "file", required: true });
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
    const url = address("v1/media", { name: chosen.name, shape: sides, type: sides && type.value });
    [send.disabled, bar.hidden, problem.textContent] = [true, false, ""];
    try {
      const medium = await upload(url, chosen, onProgress);
      if (!signal.aborted) location.hash = place("new", { medium: medium.id });
    } catch (error) {
      problem.textContent = /** @type {Error} */ (error).message;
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
    h("label", { class: "field" }, "A segmented image: TIFF stack, NumPy .npy, PNG or raw", file),
    h("details", {}, h("summary", {}, "A raw file needs its shape and type"), raw),
    problem,
    h("div", { class: "buttons" }, send, bar),
  );
}

/** @param {Medium} medium */
function actions(medium) {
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
    mayChange(medium) && button("Delete", question),
  );
}

/** @param {Visit} visit */
export function imagesView(visit) {
  visit.page.append(pageHeading("Images"), maySubmit() ? uploadForm(visit.signal) : "");
  return liveList(visit, {
    section: "images",
    collection: "media",
    columns: {
      Name: (/** @type {Medium} */ medium) => [
        h("a", { href: place("new", { medium: medium.id }) }, imageTitle(medium)),
        h("small", {}, describeImage(medium)),
      ],
      Owner: ownerCell,
      Actions: actions,
    },
    empty: () =>
      emptyState(
        "No images yet",
        "Upload a segmented scan to measure its conductivity and tortuosity along each axis.",
      ),
  });
}

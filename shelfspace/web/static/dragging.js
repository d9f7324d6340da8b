// Dragging a product to another shelf, by mouse, pen or finger. A finger first taps it, as a swipe scrolls.

import { page } from "./page.js";
import { choose, handle, indexOf } from "./shelf.js";

const [START_PX, EDGE_PX] = [6, 70];
let drag = null;

document.addEventListener("pointerdown", (event) => {
  const shape = event.target.closest("#drawing .product");
  if (!shape || event.button || page.now.shelves.length < 2) return;
  if (event.pointerType === "touch" && shape.getAttribute("aria-pressed") !== "true") return;
  drag = { shape, index: indexOf(shape), x: event.clientX, y: event.clientY };
});

// Browsers ignore touch-action on the shapes of an SVG.
document.addEventListener("touchmove", (event) => drag && event.preventDefault(), { passive: false });

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag || (!drag.ghost && Math.hypot(x - drag.x, y - drag.y) < START_PX)) return;
  if (!drag.shape.isConnected) return end(false); // An earlier edit has just redrawn the shelves.
  drag.ghost ??= lift();
  drag.ghost.style.translate = `${x - drag.x}px ${y - drag.y}px`;
  if (y < EDGE_PX || y > innerHeight - EDGE_PX) scrollBy(0, y < EDGE_PX ? -14 : 14);
  drag.shelf?.classList.remove("target");
  drag.shelf = document.elementsFromPoint(x, y).map((it) => it.closest("#drawing .shelf")).find(Boolean);
  drag.shelf?.classList.add("target");
});

function lift() {
  const { shape, index } = drag;
  const [{ x, y, width, height }, place] = [shape.getBBox(), shape.getBoundingClientRect()];
  choose(index);
  const ghost = shape.ownerSVGElement.cloneNode(false);
  ghost.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  ghost.setAttribute("class", "ghost");
  ghost.style.cssText = `left: ${place.x}px; top: ${place.y}px; width: ${place.width}px; height: ${place.height}px`;
  ghost.append(shape.cloneNode(true));
  shape.classList.add("lifted");
  for (const shelf of document.querySelectorAll("#drawing .shelf")) {
    shelf.classList.toggle("barred", !page.now.products[index].homes.includes(indexOf(shelf)));
  }
  return document.body.appendChild(ghost);
}

function end(isDropped) {
  const { ghost, index, shape, shelf } = drag;
  drag = null;
  if (!ghost) return;
  ghost.remove();
  for (const it of document.querySelectorAll(".lifted, .target, .barred")) it.classList.remove("lifted", "target", "barred");
  if (isDropped && shelf && !shelf.contains(shape)) handle("move", index, indexOf(shelf));
}

document.addEventListener("pointerup", () => drag && end(true));
document.addEventListener("pointercancel", () => drag && end(false));
document.addEventListener("keydown", ({ key }) => key === "Escape" && drag && end(false));

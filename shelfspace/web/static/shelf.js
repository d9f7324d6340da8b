// Choosing a product in the planogram, and handling it by button or key.

import { act, page, say } from "./page.js";

const ZOOMS = [0.6, 0.8, 1, 1.3, 1.7, 2.2, 3];
const KEYS = { "+": "give", "=": "give", "-": "take", l: "lock", L: "lock", Delete: "drop", Backspace: "drop" };
const STEPS = { ArrowUp: -1, ArrowDown: 1 };

let [about, chosen] = JSON.parse(sessionStorage.chosen ?? "[null, null]");

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const shapeOf = (index) => document.querySelector(`#drawing .product[data-index="${index}"]`);
const facings = (product) => `${product.facings} facing${product.facings === 1 ? "" : "s"}`;
const labelOf = (product) => (product.name === product.id ? product.id : `${product.name} · ${product.id}`);
export const indexOf = (shape) => Number(shape.dataset.index);

export function choose(index, { reveal = false } = {}) {
  const product = page.now.products[index];
  [about, chosen] = [page.now.about, product ? index : null];
  sessionStorage.chosen = JSON.stringify([about, chosen]);
  const [shapes, shape] = [all("#drawing .product"), shapeOf(chosen)];
  for (const each of shapes) {
    each.setAttribute("aria-pressed", each === shape);
    each.setAttribute("tabindex", each === (shape ?? shapes[0]) ? 0 : -1);
  }
  const inspector = document.querySelector("#inspector");
  if (inspector) inspector.hidden = !product;
  if (product) describe(product, inspector);
  if (product && reveal) {
    inspector.parentElement.scrollTo(0, 0);
    (shape ?? document.querySelector("#handle-give")).focus({ preventScroll: true });
    shape?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

function describe(product, inspector) {
  const part = (name) => inspector.querySelector(`[data-shows="${name}"]`);
  const control = (name) => inspector.querySelector(`#handle-${name}`);
  for (const name of ["name", "caption", "note"]) part(name).textContent = product[name];
  part("count").textContent = facings(product);
  part("facts").replaceChildren(...product.facts.flatMap(([name, text]) => [element("dt", name), element("dd", text)]));
  control("lock").textContent = product.is_locked ? "Unlock" : "Lock";
  for (const name of ["take", "drop"]) control(name).setAttribute("aria-disabled", !product.facings);
  if (control("move")) control("move").value = product.facings ? product.shelf : "";
}

export function handle(what, product, shelf) {
  choose(product);
  act({ do: what, product, shelf });
}

/** Its shelf is looked up when its turn has come, as an earlier key may still be moving it. */
function shift(product, step) {
  choose(product);
  act(() => {
    const { products, shelves } = page.now;
    const turn = shelves[products[product].shelf]?.turn + step;
    const shelf = shelves.findIndex((it) => it.turn === turn);
    return shelf < 0 ? say(`There is no shelf ${step < 0 ? "above" : "below"}.`) : { do: "move", product, shelf };
  });
}

function neighbour(shape, key) {
  const shapes = all("#drawing .product");
  if (!STEPS[key]) return shapes[shapes.indexOf(shape) + (key === "ArrowLeft" ? -1 : 1)];
  const shelves = all("#drawing .shelf:has(.product)");
  const shelf = shelves[shelves.indexOf(shape.closest(".shelf")) + STEPS[key]];
  const middle = (it) => ((box) => box.x + box.width / 2)(it.querySelector(".outline").getBBox());
  const distance = (it) => Math.abs(middle(it) - middle(shape));
  return shelf && all(".product", shelf).sort((one, other) => distance(one) - distance(other))[0];
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || document.body.dataset.open !== "shelf") return;
  const shape = target.closest(".product");
  const index = shape ? indexOf(shape) : chosen;
  if (index === null || target.matches("input, select")) return;
  if (key === "Escape") choose(null);
  else if (KEYS[key]) handle(KEYS[key], index);
  else if (event.shiftKey && STEPS[key]) shift(index, STEPS[key]);
  else if (shape && key.startsWith("Arrow")) choose(indexOf(neighbour(shape, key) ?? shape), { reveal: true });
  else if (shape && (key === "Enter" || key === " ")) {
    choose(index);
    document.querySelector("#handle-give").focus();
  } else return;
  event.preventDefault();
});

document.addEventListener("click", ({ target }) => {
  const shape = target.closest("#drawing .product");
  const { handle: what, select, zoom: step } = target.closest("button")?.dataset ?? {};
  if (shape) choose(indexOf(shape), { reveal: true });
  if (what) handle(what, chosen);
  if (select !== undefined) choose(select ? Number(select) : null, { reveal: true });
  if (step) zoom(Number(step));
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "handle-move") handle("move", chosen, Number(target.value));
  if (target.id !== "find" || !target.value) return;
  const [wanted, labels] = [target.value.toLowerCase(), page.now.products.map((it) => labelOf(it).toLowerCase())];
  const index = labels.includes(wanted) ? labels.indexOf(wanted) : labels.findIndex((it) => it.includes(wanted));
  if (index < 0) return say(`No product has “${target.value}” in its name.`);
  target.value = "";
  setTimeout(() => choose(index, { reveal: true })); // Or the Enter that ended the search would press a button.
});

function zoom(step) {
  page.zoom = ZOOMS[ZOOMS.indexOf(page.zoom) + step] ?? page.zoom;
  act({ do: "look" });
}

document.addEventListener("replaced", ({ detail: region }) => {
  if (region.id !== "shelf") return;
  const { products, shelves } = page.now;
  document.querySelector("#names")?.replaceChildren(...products.map((it) => new Option(labelOf(it))));
  for (const svg of all("#drawing svg")) {
    svg.setAttribute("role", "group");
    svg.setAttribute("aria-label", "The shelves");
    svg.setAttribute("aria-describedby", "keys");
  }
  for (const shape of all("#drawing .product")) {
    const product = products[indexOf(shape)];
    const lock = product.is_locked ? ", locked" : "";
    if (!product.is_locked) shape.querySelector(".lock")?.remove();
    shape.setAttribute("role", "button");
    shape.setAttribute("aria-label", `${product.name}, ${facings(product)} on shelf ${shelves[product.shelf].id}${lock}`);
  }
});

document.addEventListener("shown", ({ detail: { lostFocus } }) => {
  choose(about === page.now.about ? chosen : null, { reveal: lostFocus?.matches(".product") });
});

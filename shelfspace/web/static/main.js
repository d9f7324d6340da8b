// The controls that the server's HTML declares: data-action, data-tab and data-download.

import "./dragging.js";
import "./files.js";
import { act, attempt, openTab, page, say, show } from "./page.js";
import { cancel, request } from "./server.js";
import "./shelf.js";

document.addEventListener("click", (event) => {
  const menu = document.querySelector("#take");
  if (menu && !menu.contains(event.target)) menu.open = false;
  const button = event.target.closest("button, [type=checkbox][data-action]");
  if (!button) return;
  if (button.type === "checkbox") event.preventDefault(); // It shows what holds, once the server has agreed.
  const { action, confirm: question, download, tab, then } = button.dataset;
  if (action && (!question || confirm(question))) act(JSON.parse(action), then);
  if (tab) openTab(tab);
  if (download) attempt(() => save(download));
  if (button.id === "cancel") cancel();
  if (button.id === "dismiss") say("");
});

// A field is sent on Enter or on leaving it, and not for each step of its arrows or digit of a date.
document.addEventListener("input", ({ target }) => {
  if (target.matches("input[data-action]:not([type=checkbox])")) target.dataset.unsent = "";
});
document.addEventListener("change", ({ target }) => target.matches("select[data-action]") && send(target));
document.addEventListener("focusout", ({ target }) => target.matches("input[data-unsent]") && send(target));
document.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches("input[data-unsent]") && send(target));

async function send(control) {
  if (control.closest("[inert]")) return;
  const { action, sends = "value" } = control.dataset;
  delete control.dataset.unsent;
  if (control.validity.badInput) say(`That is not a ${control.type}.`, true);
  else await act({ ...JSON.parse(action), [sends]: control.value });
  // A control that is still here was not redrawn, so its change was refused or made no difference.
  if (control.options) for (const option of control.options) option.selected = option.defaultSelected;
  else if (!("unsent" in control.dataset)) control.value = control.defaultValue;
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.id !== "solvers") return;
  const form = new FormData(event.target);
  act({ do: "compare", ...Object.fromEntries(form), solvers: form.getAll("solvers") });
});

function onKey(event) {
  const menu = document.querySelector("#take[open]");
  if (event.key === "Escape" && menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  } else if (event.key === "Escape" && !document.querySelector("#work").hidden) {
    cancel();
  } else if ((event.ctrlKey || event.metaKey) && document.body.dataset.open === "shelf") {
    const key = event.key.toLowerCase();
    if (!["z", "y"].includes(key) || event.target.matches("[data-unsent], #find:not(:placeholder-shown)")) return;
    act({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
  } else return;
  event.preventDefault();
  event.stopImmediatePropagation();
}
document.addEventListener("keydown", onKey, true);

async function save(name) {
  const response = await request(`download/${name}`);
  if (!response.headers.has("Content-Disposition")) return show(await response.json());
  const link = Object.assign(document.createElement("a"), { download: page.now.prefix + name });
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  say(`Saved ${link.download}.`);
}

let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => page.canvas[0] !== page.drawnFor && act({ do: "look" }), 150);
});

new ResizeObserver(([{ target }]) => {
  document.body.style.setProperty("--status", `${target.offsetHeight}px`);
}).observe(document.querySelector("#status"));

const first = JSON.parse(document.querySelector("#first").textContent);
const tab = sessionStorage.tab ?? "shelf";
show(first, tab);
act({ do: "look" }, first.hasProblems ? undefined : tab); // It also waits for work that a reload cut short.

// What the server last said, and putting that on the page without losing the user's place.

import { Lost, inTurn, request } from "./server.js";
import { placesNow, slideFrom } from "./sliding.js";

export const page = {
  now: null,
  zoom: 1,
  drawnFor: null,
  /** The drawing is made for the room that it has, so that its text keeps its size. */
  get canvas() {
    return [Math.max(document.querySelector("#gauge").clientWidth, 320), this.zoom];
  },
};
const drawn = {};

export function say(text, isFault = false) {
  document.querySelector("#notice").textContent = text;
  document.querySelector("#status").classList.toggle("fault", isFault);
  document.querySelector("#dismiss").hidden = !isFault;
}

export function openTab(wanted) {
  const tab = page.now.hasProblems ? wanted : "files";
  if (tab !== document.body.dataset.open) {
    scrollTo(0, 0);
    say("");
  }
  document.body.dataset.open = sessionStorage.tab = tab;
  for (const button of document.querySelectorAll("nav [data-tab]")) {
    const name = button.dataset.tab;
    button.disabled = name !== "files" && !page.now.hasProblems;
    button.setAttribute("aria-current", name === tab);
    document.getElementById(name).hidden = name !== tab;
  }
}

export function show(update, tab = document.body.dataset.open) {
  const [focus, { scrollX, scrollY }] = [document.activeElement, window];
  const slide = update.about === page.now?.about && placesNow();
  page.now = update;
  for (const [name, html] of Object.entries(update.regions)) {
    if (html !== drawn[name]) replace(document.getElementById(name), (drawn[name] = html));
  }
  scrollTo(scrollX, scrollY);
  openTab(tab);
  if (update.notice) say(update.notice.text, update.notice.is_fault);
  document.dispatchEvent(new CustomEvent("shown", { detail: { lostFocus: focus.isConnected ? null : focus } }));
  if (slide) slideFrom(slide);
  if (!focus.isConnected && focus.id) document.getElementById(focus.id)?.focus({ preventScroll: true });
}

function replace(region, html) {
  const opened = [...region.querySelectorAll("details[open]")].map((it) => it.id);
  const scrolls = () => [...region.querySelectorAll(".scroll, .long, aside")];
  const places = scrolls().map((it) => [it.className, it.scrollLeft, it.scrollTop]);
  const unsent = [...region.querySelectorAll("[data-unsent]")];
  region.inert = true; // Or a field that is being typed in would send its half, as it loses the focus.
  region.innerHTML = html;
  region.inert = false;
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  for (const old of unsent) document.getElementById(old.id)?.replaceWith(old);
  document.dispatchEvent(new CustomEvent("replaced", { detail: region }));
  scrolls().forEach((it, at) => places[at]?.[0] === it.className && it.scrollTo(...places[at].slice(1)));
}

/** Do `task` in its turn, and say so if the server is gone. */
export function attempt(task) {
  return inTurn(task).catch((error) => {
    if (error instanceof Lost) say(error.message, true);
    else if (error.name === "AbortError") say("Cancelled.");
    else throw error;
  });
}

/** The server reads the files and solves in steps of their own, so that each shows as soon as it is done. */
export async function post(action, tab) {
  let update;
  if (action.do !== "look") say("");
  do {
    const body = JSON.stringify({ ...action, canvas: page.canvas });
    page.drawnFor = page.canvas[0];
    const response = await request("action", { method: "POST", body });
    show((update = await response.json()), tab);
    if (update.hasProblems) tab = undefined;
    action = { do: "look" };
  } while (update.isBehind && !update.notice);
}

/** `action` may be a function, which is called when its turn has come. */
export function act(action, tab) {
  const { about } = page.now;
  return attempt(() => {
    const due = typeof action === "function" ? action() : action;
    return due && post({ ...due, about }, tab);
  });
}

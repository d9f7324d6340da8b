// Requests take turns, so that quick keys add up. Any that takes long shows its progress and can be cancelled.

const token = new URLSearchParams(location.search).get("token");
const PATIENCE_MS = 300;
const [work, doing, bar] = ["#work", "#doing", "#work progress"].map((it) => document.querySelector(it));

let queue = Promise.resolve();
let waiting = 0;
let round = 0; // Cancelling starts a new round, and drops what the old one had yet to send.
let upload = null;

export class Lost extends Error {}

export async function request(path, options = {}, query = {}) {
  const response = await fetch(`${path}?${new URLSearchParams({ token, ...query })}`, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Lost("shelfspace has stopped. Start it again, and open its new address.");
  });
  if (response.status === 403 || response.status >= 500) throw new Lost(await response.text());
  return response;
}

export function put(file) {
  upload = Object.assign(new AbortController(), { words: `Copying ${file.name}` });
  const options = { method: "PUT", body: file, signal: upload.signal };
  return request("file", options, { name: file.name }).finally(() => (upload = null));
}

export function inTurn(task) {
  const own = round;
  waiting += 1;
  document.body.setAttribute("aria-busy", true);
  const done = queue.then(() => own === round && watched(task));
  queue = done.catch(() => {}).then(() => {
    waiting -= 1;
    document.body.setAttribute("aria-busy", waiting > 0);
  });
  return done;
}

async function watched(task) {
  const began = performance.now();
  let isOver = false;
  const look = async () => {
    const progress = await request("progress").then((it) => it.json(), () => null);
    if (isOver) return;
    const count = progress?.total ? `, ${progress.done} of ${progress.total}` : "";
    const seconds = Math.round((performance.now() - began) / 1000);
    doing.textContent = `${progress?.doing ?? upload?.words ?? "Working"}${count}…${seconds > 1 ? ` ${seconds} s` : ""}`;
    if (progress?.total) bar.value = progress.done / progress.total;
    else bar.removeAttribute("value");
    work.hidden = false;
    timer = setTimeout(look, PATIENCE_MS);
  };
  let timer = setTimeout(look, PATIENCE_MS);
  try {
    return await task();
  } finally {
    isOver = work.hidden = true;
    clearTimeout(timer);
  }
}

export function cancel() {
  round += 1;
  upload?.abort();
  request("cancel", { method: "POST" }).catch(() => {});
}

// Files dropped or chosen, and shelves typed in.

import { act, attempt, openTab, post, say, show } from "./page.js";
import { put } from "./server.js";

const picker = document.querySelector("#picker");
const isReadable = (file) => file.slice(0, 1).arrayBuffer().then(() => true, () => false);

function load(files) {
  openTab("files");
  say("");
  return attempt(async () => {
    const refusals = [];
    for (const file of files) {
      if (file.size > picker.dataset.most) {
        refusals.push(`${file.name} is over the limit of ${picker.dataset.most / 1e6} MB.`);
      } else if (!(await isReadable(file))) {
        refusals.push(`${file.name} cannot be read. If it is a folder, drop the files in it.`);
      } else {
        const update = await (await put(file)).json();
        if (update.notice) refusals.push(update.notice.text);
        else show(update);
      }
    }
    await post({ do: "look" });
    if (refusals.length) say(refusals.join(" "), true);
  });
}

picker.addEventListener("change", () => {
  load([...picker.files]);
  picker.value = "";
});

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") load([...event.dataTransfer.files]);
  });
}

document.addEventListener("click", ({ target }) => {
  if (target.id === "choose") picker.click();
  if (!target.dataset.row) return;
  const rows = document.querySelector("#typed tbody");
  target.form.dataset.unsent = "";
  if (target.dataset.row === "add") {
    const inputs = rows.appendChild(rows.lastElementChild.cloneNode(true)).querySelectorAll("input");
    for (const input of inputs) input.id = input.id.replace(/\d+/, (number) => Number(number) + 1);
    inputs[0].value = "";
    inputs[1].focus();
    inputs[1].select();
  } else if (rows.children.length > 1) {
    target.closest("tr").remove();
    document.querySelector("#typed-add").focus();
  }
});

document.addEventListener("input", ({ target }) => {
  if (target.form?.id === "typed") target.form.dataset.unsent = "";
});

document.addEventListener("submit", ({ target }) => {
  if (target.id !== "typed") return;
  const cells = (row) => [...row.querySelectorAll("input")].map((input) => input.value);
  delete target.dataset.unsent;
  act({ do: "shelves", rows: [...target.querySelectorAll("tbody tr")].map(cells) });
});

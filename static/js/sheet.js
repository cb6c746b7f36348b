// The import's preview. Without this, each change is made on a page of its own.
"use strict";

const editor = document.getElementById("editor");
const grid = document.querySelector(".grid");

async function edit(address) {
  editor.replaceChildren();
  await htmx.ajax("GET", address, {
    source: editor,
    target: editor,
    select: "#edit",
    swap: "innerHTML ignoreTitle:true",
  });
  // The upload may have been imported or discarded meanwhile, which that page will say.
  if (!editor.firstElementChild) return location.assign(address);
  editor.showModal();
  const fields = "input:checked, input:not([type=hidden]), select, textarea";
  const first = editor.querySelector(fields);
  (first?.type === "radio" ? editor.querySelector(`[name=${first.name}]:checked`) ?? first : first)?.focus();
}

document.addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  const link = event.target.closest("a[data-edit], a[data-close]");
  const cell = event.target.closest(".grid tbody td");
  if (link) {
    event.preventDefault();
    if ("close" in link.dataset) editor.close();
    else edit(link.href);
  } else if (cell && getSelection().isCollapsed) {
    const column = "column" in cell.dataset ? `&column=${cell.dataset.column}` : "";
    edit(`${grid.dataset.editCells}&row=${cell.parentElement.dataset.row}${column}`);
  }
});

// A picked answer and a typed one exclude each other.
document.addEventListener("input", ({ target }) => {
  for (const other of target.closest(".answers")?.querySelectorAll("input") ?? []) {
    if (other.type === target.type) continue;
    if (other.type === "radio") other.checked = false;
    else other.value = "";
  }
});

// Only the frame scrolls, so that the page stays at its top.
function bringIntoView(frame, inner) {
  if (!inner) return;
  const [outer, box] = [frame.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (box.right > outer.right && box.width < outer.width) {
    frame.scrollLeft += box.left - outer.left - (outer.width - box.width) / 2;
  }
}

if (grid) {
  const current = grid.querySelector(".current");
  bringIntoView(grid, current ?? grid.querySelector("td.is-error, td.is-question, .role.asked"));
  (current?.querySelector("a") ?? (current && grid))?.focus({ preventScroll: true });
  const tabs = document.querySelector(".sheet-tabs");
  bringIntoView(tabs, tabs.querySelector("[aria-current]"));
}

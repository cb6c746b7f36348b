// A table of numbers: the arrows move up and down a column, and unsaved changes are not lost unasked.
"use strict";

const UNSAVED = "Some numbers in the table are not saved. Go on without them?";
let isSaving = false;

const cells = (selector = "") => [...document.querySelectorAll(`[data-cells] [data-column]${selector}`)];
const isEdited = (cell) => cell.value !== cell.defaultValue;
// After an error, what was typed has become the page's own values.
const hasUnsaved = () => cells().some(isEdited) || document.querySelector(".error-summary") !== null;

document.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const name = event.target.dataset?.column;
  if (!step || !name) return;
  const column = cells(`[data-column="${name}"]`);
  const next = column[column.indexOf(event.target) + step];
  event.preventDefault();
  next?.focus();
  next?.select();
});

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.column) return;
  target.classList.toggle("edited", isEdited(target));
  const count = cells().filter(isEdited).length;
  target.form.querySelector("[data-unsaved]").textContent = count ? `${count} not saved yet` : "";
});

document.addEventListener("submit", ({ target }) => (isSaving = "cells" in target.dataset));
document.addEventListener("htmx:confirm", (event) => {
  if (!hasUnsaved()) return;
  if (confirm(UNSAVED)) document.querySelector(".error-summary")?.remove();
  else event.preventDefault();
});
window.addEventListener("beforeunload", (event) => {
  if (!isSaving && cells().some(isEdited)) event.preventDefault();
});

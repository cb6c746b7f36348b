// For a long list of applicants: search it, and grade all that the search finds.
"use strict";

const gradesForm = document.getElementById("grades");
if (gradesForm) {
  const sieve = document.querySelector("[data-sieve]");
  const rows = [...gradesForm.querySelectorAll(".offers > li")];
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  let unsent = false;

  const noteChange = () => {
    unsent = true;
    gradesForm.querySelector("[data-unsent]").textContent = "Your changes are not submitted yet.";
  };
  gradesForm.addEventListener("change", noteChange);
  gradesForm.addEventListener("submit", () => (unsent = false));
  window.addEventListener("beforeunload", (event) => unsent && event.preventDefault());

  sieve.hidden = rows.length < 8;
  sieve.querySelector("input").addEventListener("input", ({ target }) => {
    const words = folded(target.value).split(/\s+/);
    for (const row of rows) {
      const text = folded(row.querySelector("[data-text]").textContent);
      row.hidden = !words.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    sieve.querySelector("[role=status]").textContent = `${shown} of ${rows.length} shown`;
  });
  sieve.querySelector("button")?.addEventListener("click", () => {
    const grade = sieve.querySelector("select").value;
    for (const row of rows) if (!row.hidden) row.querySelector(`[value="${grade}"]`).checked = true;
    noteChange();
  });
}

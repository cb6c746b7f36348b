// Shows the order that the grades give. For a long list: search it, and grade all that are found.
"use strict";

const gradesForm = document.getElementById("grades");
if (gradesForm) {
  const sieve = document.querySelector("[data-sieve]");
  const rows = [...gradesForm.querySelectorAll(".offers > li")];
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  let unsent = false;

  const showOrder = () => {
    for (const group of gradesForm.querySelectorAll("[data-grade]")) {
      const given = rows.filter((row) => row.querySelector(":checked").value === group.dataset.grade);
      group.querySelector("dd").textContent = given.map((row) => row.querySelector("strong").textContent).join("; ");
      group.hidden = !given.length;
    }
  };
  const noteChange = () => {
    unsent = true;
    showOrder();
    gradesForm.querySelector("[data-unsent]").textContent = "Your changes are not submitted yet.";
  };
  gradesForm.addEventListener("change", noteChange);
  gradesForm.addEventListener("submit", () => (unsent = false));
  window.addEventListener("beforeunload", (event) => unsent && event.preventDefault());

  window.addEventListener("pageshow", showOrder); // the browser may have put earlier grades back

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
    for (const row of rows) if (!row.hidden) row.querySelector(`input[value="${grade}"]`).checked = true;
    noteChange();
  });
}

// Dragging by mouse, finger or pen. It only ever reorders: a tie is made with its button.

const EDGE = 70; // this near the top or bottom, in pixels, the list scrolls
const MARKS = ["drop-before", "drop-after"];

function enableDragging(tierList, drop) {
  tierList.addEventListener("pointerdown", (start) => {
    const grip = start.target.closest(".grip");
    if (!grip || start.button !== 0) return;
    start.preventDefault();
    const entry = grip.closest(".entry");
    const held = start.clientY - entry.getBoundingClientRect().top;
    const over = new AbortController();
    let [y, target] = [start.clientY, null];

    function follow() {
      entry.style.translate = "";
      entry.style.translate = `0 ${y - held - entry.getBoundingClientRect().top}px`;
      target = findTarget(tierList, entry, y);
      for (const tier of tierList.children) tier.classList.remove(...MARKS);
      target?.tier.classList.add(target.mark);
    }

    function finish(dropped) {
      over.abort();
      clearInterval(scrolling);
      entry.classList.remove("dragged");
      entry.style.translate = "";
      for (const tier of tierList.children) tier.classList.remove(...MARKS);
      if (dropped && target) drop(entry.dataset.id, target.at);
    }

    const scrolling = setInterval(() => target && scrollNearEdge(tierList, y) && follow(), 20);
    const on = (type, handle) => document.addEventListener(type, handle, { signal: over.signal });
    entry.classList.add("dragged");
    grip.setPointerCapture(start.pointerId);
    on("pointermove", (event) => ((y = event.clientY), follow()));
    on("pointerup", () => finish(true));
    on("pointercancel", () => finish(false));
    on("keydown", (event) => event.key === "Escape" && finish(false));
  });
}

// Dropped anywhere on another row, an entry takes that row's place.
function findTarget(tierList, entry, y) {
  const tiers = [...tierList.children];
  const from = tiers.findIndex((tier) => tier.contains(entry));
  let at = tiers.findIndex((tier) => y < tier.getBoundingClientRect().bottom);
  if (at < 0) at = tiers.length - 1;
  const tier = tiers[at];
  const { top, bottom } = tier.getBoundingClientRect();
  if (at < from || (at === from && y < top)) return { tier, at, mark: "drop-before" };
  if (at > from || y >= bottom) return { tier, at: at + 1, mark: "drop-after" };
  return null;
}

function scrollNearEdge(tierList, y) {
  const scrollsItself = getComputedStyle(tierList).overflowY === "auto";
  const box = tierList.getBoundingClientRect();
  const foot = document.querySelector(".ranker-foot").getBoundingClientRect(); // it may cover the list
  const [top, bottom] = scrollsItself ? [box.top, box.bottom] : [0, Math.min(innerHeight, foot.top)];
  const step = y < top + EDGE && (scrollsItself || box.top < 0) ? -10
    : y > bottom - EDGE && (scrollsItself || box.bottom > bottom) ? 10 : 0;
  if (step) (scrollsItself ? tierList : window).scrollBy(0, step);
  return step !== 0;
}

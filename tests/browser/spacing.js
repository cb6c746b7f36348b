// Words that run together on the screen, and punctuation that has come adrift from its word.
() => {
  const ENDS_A_WORD = /[\p{L}\p{N}.,;:?!)”]$/u;
  const STARTS_A_WORD = /^([\p{L}\p{N}(“]|[.,;:]\p{L})/u;
  const CLOSES = /^[.,;:?!)”](\s|$)/;
  const NARROWEST_SPACE = 1.5; // pixels

  function boxAt(node, offset) {
    const range = new Range();
    range.setStart(node, offset);
    range.setEnd(node, offset + 1);
    return range.getBoundingClientRect();
  }

  const faults = [];
  const nodes = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  let before = null;
  while (nodes.nextNode()) {
    const node = nodes.currentNode;
    const text = node.data.trim();
    const parent = node.parentElement;
    if (!text || !parent.checkVisibility() || parent.closest(".unseen, .skip, textarea")) continue;
    if (parent.scrollWidth > parent.clientWidth && parent.matches("td > *")) continue; // cut short
    const first = boxAt(node, node.data.indexOf(text));
    if (!first.width) continue;
    const middle = first.top + first.height / 2;
    if (before && before.box.top < middle && middle < before.box.bottom) {
      const touching = Math.abs(first.left - before.box.right) < NARROWEST_SPACE;
      const joined = touching && ENDS_A_WORD.test(before.text) && STARTS_A_WORD.test(text);
      const padded = before.parent.matches("code, .tag") && !/^\s/.test(node.data);
      const adrift = !touching && !padded && CLOSES.test(text);
      if (joined || adrift) faults.push(`${before.text}${adrift ? " " : ""}${text}`);
    }
    // Within one run of text, only a template puts a line break before punctuation.
    faults.push(...(text.match(/\S+\s*\n\s*[.,;:?!)”](?=\s|$)/g) ?? []));
    before = { text, parent, box: boxAt(node, node.data.trimEnd().length - 1) };
  }
  return faults.map((each) => each.replace(/\s+/g, " "));
};

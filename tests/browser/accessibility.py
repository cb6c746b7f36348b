"""axe-core's WCAG 2.2 AA rules, and the spaces between words, on whatever a page shows."""

import os
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT

# Only the violations leave the page: the passes take longer to send than to find.
_VIOLATIONS = """async () => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map((n) => [id, n.html, n.failureSummary]));
}"""
_OVERFLOWS = "document.documentElement.scrollWidth > document.documentElement.clientWidth"
_SPACING = Path(__file__).with_name("spacing.js").read_text()


def badly_spaced(page):
    return page.evaluate(_SPACING)


def assert_accessible(page):
    """A page looks the same on either database, so CI audits it in its first pass alone."""
    if os.environ.get("TEST_PAGES_ARE_AUDITED"):
        return
    page.evaluate(AXE_SCRIPT)
    violations = page.evaluate(_VIOLATIONS)
    assert not violations, f"{page.url} breaks these rules: {violations}"
    assert not page.evaluate(_OVERFLOWS), f"{page.url} scrolls sideways"
    faults = badly_spaced(page)
    assert not faults, f"{page.url} is badly spaced at {faults}"

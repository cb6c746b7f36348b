"""axe-core's WCAG 2.2 AA rules, on whatever a page shows."""

from axe_playwright_python.sync_playwright import Axe

_RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}
_OVERFLOWS = "document.documentElement.scrollWidth > document.documentElement.clientWidth"


def assert_accessible(page):
    violations = Axe().run(page, options=_RULES | {"resultTypes": ["violations"]}).response
    found = [
        (page.url, each["id"], node["html"], node["failureSummary"])
        for each in violations["violations"]
        for node in each["nodes"]
    ]
    assert found == []
    assert not page.evaluate(_OVERFLOWS), f"{page.url} scrolls sideways"

"""The source stays easy to find one's way in, and to read."""

from collections import Counter

from tests.support import ROOT

MOST_MODULES = 18
LONGEST_LINE = 160
_PACKAGES = ("accounts", "allocation", "benchmarks", "tests")


def test_no_folder_holds_too_many_modules():
    modules = [*ROOT.glob("*.py"), *(p for name in _PACKAGES for p in (ROOT / name).rglob("*.py"))]
    counts = Counter(path.parent.relative_to(ROOT) for path in modules)
    assert {folder.name for folder in counts} >= set(_PACKAGES)
    crowded = {
        str(folder): count
        for folder, count in counts.items()
        if count > MOST_MODULES and folder.name != "migrations"
    }
    assert crowded == {}


def test_no_line_of_a_template_is_too_long():
    """djLint indents, but leaves it to the writer to break text where a space is harmless."""
    templates = list((ROOT / "templates").rglob("*.html"))
    too_long = [
        f"{path.relative_to(ROOT)}:{number}"
        for path in templates
        for number, line in enumerate(path.read_text().splitlines(), start=1)
        if len(line) > LONGEST_LINE
    ]
    assert templates
    assert too_long == []

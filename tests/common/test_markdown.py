import pytest

from allocation.common.markdown import render_markdown


def test_emphasis_lists_links_and_modest_headings():
    assert render_markdown("# Aim\n- **a** [b](https://example.org/)").replace("\n", "") == (
        "<h4>Aim</h4><ul><li><strong>a</strong> "
        '<a href="https://example.org/" rel="nofollow noreferrer">b</a></li></ul>'
    )


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "[a](javascript:alert(1))",
        "[a](JaVa&#x53;cript:alert(1))",
        "<javascript:alert(1)>",
        "[a](data:text/html,x)",
        "[a](/accounts/logout/)",
        "![a](//example.org/pixel.png)",
    ],
)
def test_anything_else_stays_text(text):
    assert "<" not in render_markdown(text).removeprefix("<p>").removesuffix("</p>\n")


def test_an_image_is_only_a_link():
    assert "<img" not in render_markdown("![a](https://example.org/pixel.png)")

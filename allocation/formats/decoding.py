"""Bytes -> text, for every kind of text file that we read."""

import codecs
import re

from allocation.formats.grids import SourceFile
from allocation.formats.problems import InputError, Place, Problems
from allocation.formats.text import quoted

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAVE_AGAIN = "Save it as an Excel workbook (.xlsx) or as “CSV UTF-8”."
_ACCENTED_WORD = re.compile(r"\w{0,30}[^\x00-\x7f]\w{0,30}")


def decode(file: SourceFile, problems: Problems) -> str:
    """The file's text, with its line endings as they were."""
    content, place = file.content, Place(file.name)
    encoding = next((name for mark, name in _MARKED_ENCODINGS if content.startswith(mark)), None)
    try:
        text = content.decode(encoding or _unmarked_encoding(content))
    except UnicodeDecodeError:
        if encoding or b"\0" in content:
            raise _not_text(place) from None
        text = content.decode("cp1252", errors="replace")
        example = _ACCENTED_WORD.search(text)
        problems.warn(
            place,
            "This is not UTF-8, so it was read as Western European text, giving words like "
            f"{quoted(example[0] if example else '')}.",
            f"Does that look wrong? {_SAVE_AGAIN}",
        )
    if "\0" in text:
        raise _not_text(place)
    return text.removesuffix("\x1a")  # the end-of-file mark that some Windows tools add


def _unmarked_encoding(content: bytes) -> str:
    if b"\0" not in content[:2]:
        return "utf-8"
    return "utf-16-be" if content[0] == 0 else "utf-16-le"


def _not_text(place: Place) -> InputError:
    return InputError.at(place, "This is neither a workbook nor a text file.", _SAVE_AGAIN)

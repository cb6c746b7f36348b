"""Files -> grids."""

from collections.abc import Sequence
from pathlib import PurePath

from allocation.domain.problems import Place
from allocation.domain.text import quoted
from allocation.files.formats import decoding
from allocation.files.formats.csv_reader import SEPARATORS, read_csv
from allocation.files.formats.grids import Grid, GridFiller, SourceFile
from allocation.files.formats.morey_reader import is_morey, read_morey
from allocation.files.formats.workbooks import is_workbook
from allocation.files.questions import Interview


def choose_code_page(files: Sequence[SourceFile], interview: Interview) -> str:
    """One for all the files, so that a title is spelled alike in each."""
    unmarked = [file for file in files if not is_workbook(file) and decoding.needs_code_page(file)]
    words = decoding.accented_words(unmarked)
    likeliest = decoding.likeliest_code_page(words)
    if not unmarked:
        return likeliest
    sample = b" ".join(words.split()[:3])
    options = {
        name: f"{label}: {quoted(sample.decode(name, errors='replace'))}"
        for name, label in decoding.CODE_PAGES.items()
    }
    question = "Which spelling is right?"
    place = Place(unmarked[0].name)
    return interview.ask(("encoding",), place, question, options, default=likeliest) or likeliest


def read_text(name: str, text: str, filler: GridFiller, interview: Interview) -> Grid:
    given = interview.given(("tables", PurePath(name).name, "separator")) or ""
    if given.casefold() not in SEPARATORS and is_morey(name, text):
        return read_morey(name, text, filler)
    return read_csv(name, text, filler, SEPARATORS.get(given.casefold()))

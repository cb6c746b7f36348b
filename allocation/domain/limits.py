"""The stated limits on input. docs/file-formats.md lists them for users."""

MEGABYTE = 1024 * 1024

# Of all the files together.
MAX_FILES = 20
MAX_BYTES = 25 * MEGABYTE
MAX_CELLS = 5_000_000
MAX_SHEETS = 100

MAX_UNZIPPED_BYTES = 200 * MEGABYTE  # of one workbook
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000

MAX_ID_LENGTH = 100
MAX_NAME_LENGTH = 300
MAX_TEXT_LENGTH = 10_000
MAX_NUMBER = 1_000_000  # a capacity or a rank

MAX_SHARE = 1_000
MAX_PROBLEMS = 10_000  # listed, of errors and of warnings
MAX_QUESTIONS = 1_000

from django.core.exceptions import ValidationError
from zxcvbn import zxcvbn

_LEAST_SCORE = 3  # about a hundred million guesses
_JUDGED_LENGTH = 72  # zxcvbn refuses more, because it slows down


class GuessablePasswordValidator:
    """A list of common passwords holds hardly any as long as ours, so patterns are judged too."""

    def validate(self, password: str, user: object = None) -> None:
        if password and zxcvbn(password[:_JUDGED_LENGTH], ["placewell"])["score"] < _LEAST_SCORE:
            raise ValidationError(f"This password is too easy to guess. {self.get_help_text()}")

    def get_help_text(self) -> str:
        return "Avoid common passwords, repeats and rows of keys."

"""Errors as exceptions, and doubts as warnings."""

import inspect
import json
import warnings
from collections.abc import Iterable
from typing import Any

from ._results import wrapped


class SurefootError(ValueError):
    """Bad input, or a request that is refused. `file`, `row` and `column` say where, or are None.

    If files are refused, `choices` has the other ways to read them. If an analysis or an export fails after
    solving, `answer` keeps the answer.
    """

    answer: Any = None
    file: str | None = None
    row: int | None = None
    column: str | None = None
    choices: Any = ()


class UnreadableError(SurefootError):
    """A file is damaged, or of a format or a version that is not read."""


class InvalidDataError(SurefootError):
    """A value in the data is not usable, or contradicts another."""


class AmbiguousError(SurefootError):
    """The data can be read in more than one way."""


class MissingError(SurefootError):
    """The question needs a table, a column or a keyword that is not there."""


class TooLargeError(SurefootError):
    """The data or the work is past a limit."""


class InvalidQuestionError(SurefootError):
    """A keyword is out of range, names something that the data lacks, or does not suit the problem."""


class NoSolutionError(SurefootError):
    """An analysis or an export needs a solution, and there is none."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a run. `answer` is the best so far with its bound, or None if there was none."""

    answer: Any = None


class SurefootWarning(UserWarning):
    """Something was assumed or ignored, which may not be what you meant."""


for public in (SurefootError, *SurefootError.__subclasses__(), Interrupted, SurefootWarning):
    # So a traceback shows the name under which it can be caught.
    public.__module__ = "surefoot"

KINDS: dict[str, type[SurefootError]] = {
    "unreadable": UnreadableError,
    "invalid_data": InvalidDataError,
    "ambiguous": AmbiguousError,
    "missing": MissingError,
    "too_large": TooLargeError,
    "invalid_question": InvalidQuestionError,
    "no_solution": NoSolutionError,
}


def error_of(
    kind: str, message: str, place: tuple[str | None, int | None, str | None], doubts: list[str], choices: str
) -> SurefootError:
    """The native half makes its exceptions here."""
    error = KINDS.get(kind, SurefootError)(message)
    error.file, error.row, error.column = place
    for doubt in doubts:
        error.add_note(doubt)
    error.choices = wrapped("choices", json.loads(choices)["choices"])
    for number, choice in enumerate(error.choices):
        lines = [
            f"  {option.label}: pick=error.choices[{number}].options[{at}]"
            for at, option in enumerate(choice.options)
            if option.args
        ]
        error.add_note("\n".join([f"{choice.table or 'The files'}: {choice.question}", *lines]))
    return error


def warn(doubts: Iterable[str]) -> None:
    """Each warning points at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for doubt in dict.fromkeys(doubts):
        warnings.warn(doubt, SurefootWarning, stacklevel=level)

"""What the package raises and warns with."""

import difflib
import reprlib
from collections.abc import Iterable


class Error(Exception):
    """A failure, with the message that the command line would print."""


class InputError(Error, ValueError):
    """A fault in the scenario, the data or an option: the command line's exit code 2."""


class ScenarioWarning(UserWarning):
    """A setting that cannot act, an approximation, or an assumption made in reading a file."""


def fault(problem: str, place: str, remedy: str) -> InputError:
    """An error laid out as the library's are."""
    return InputError(f"{problem}\n   at: {place}\n  fix: {remedy}")


def shown(value: object) -> str:
    """A value, short enough for a message."""
    return " ".join(reprlib.repr(value).split())


def suggest(given: str, known: Iterable[str]) -> str:
    names = list(known)
    likely = difflib.get_close_matches(given, names, n=1)
    return f"did you mean `{likely[0]}`?" if likely else f"choose from: {', '.join(names)}"

"""TOML as people type it: any letter case, values without quotes, a word processor's quotation marks."""

import re
import tomllib
from typing import Any

from sunward.config import ConfigError

_ASSIGNMENT = re.compile(r"\s*([\w.-]+)\s*=\s*([^#]*?)\s*(#.*)?")
_HEADER = re.compile(r"\s*\[\s*([\w-]+)\s*\]")
_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)
_QUOTES = "\"'“”„‘’"
_MOST_REPAIRS = 400


def parse(text: str, verbatim: set[str]) -> dict[str, Any]:
    """The document, with keys in lower case. The values of keys in `verbatim` must be strict TOML.

    No error quotes the text, which may hold a password.
    """
    lines = text.split("\n")
    for _ in range(_MOST_REPAIRS):
        try:
            return _lower_keys(tomllib.loads("\n".join(lines) + "\n"))
        except tomllib.TOMLDecodeError as error:
            place = _PLACE.fullmatch(str(error))
            number = min(int(place[2]), len(lines)) if place and place[2] else len(lines)
            repaired = _repair(lines[number - 1], verbatim)
            if repaired == lines[number - 1]:
                raise ConfigError(f"line {number}", _explain(str(error), lines[number - 1])) from None
            lines[number - 1] = repaired
        except RecursionError:
            break
        except ConfigError:
            raise
        except ValueError:  # an integer of thousands of digits
            break
    raise ConfigError("config", "is not TOML: start from `sunward init`")


def _repair(line: str, verbatim: set[str]) -> str:
    """`line` with its value in plain quotes, for the key's rule to interpret."""
    if line.lstrip().startswith("```"):  # copied from a page with its code fence
        return ""
    key, equals, rest = line.partition("=")
    if line != (trimmed := key.strip() + equals + rest.strip()):  # no-break spaces, for one
        return trimmed
    match = _ASSIGNMENT.fullmatch(line) if len(line) < 500 else None
    if not match or not match[2] or match[2][0] in "[{" or match[1].lower().split(".")[-1] in verbatim:
        return line
    value = match[2]
    if value[0] in _QUOTES:
        if len(value) < 2 or value[-1] not in _QUOTES:
            return line
        value = value[1:-1]
    return '{}="{}"'.format(match[1], value.replace("\\", "").replace('"', "″"))


def _explain(error: str, line: str) -> str:
    if "twice" in error:
        return "this section appears twice: merge the two"
    if "overwrite" in error or "Duplicate" in error:
        return "this key is set twice in its section: remove one"
    if "end of document" in error or "array" in error:
        return "a quote or bracket, here or above, is never closed: close it"
    if "scape" in error:
        return "a backslash is special between double quotes: put the value in 'single quotes'"
    if line.lstrip().startswith("["):
        return "is not a section heading: write it like [site], on a line of its own"
    if "=" in line:
        return 'cannot be read: write key = value, with text in "plain quotes"'
    return "cannot be read: write key = value, or start a comment with #"


def _lower_keys(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for key, value in table.items():
        name = key.lower()
        if name in lowered:
            raise ConfigError(prefix + name, "is given twice, in different letter case: remove one")
        lowered[name] = _lower_keys(value, f"{prefix}{name}.") if isinstance(value, dict) else value
    return lowered


def line_of(text: str, dotted_key: str) -> int | None:
    """The number of the line that sets `dotted_key` or heads that section."""
    section = ""
    for number, line in enumerate(text.lower().split("\n"), 1):
        if header := _HEADER.match(line):
            section = header[1] + "."
            if header[1] == dotted_key:
                return number
        elif "=" in line and section + line.partition("=")[0].strip() == dotted_key:
            return number
    return None

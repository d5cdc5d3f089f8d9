"""The library's messages in the language of the command line.

The library offers `season="none"`; a command that has such a flag offers `--season none`.
"""

import ast
import functools
import re
import shlex
import sys
from collections.abc import Sequence
from typing import Any

import typer

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_WITHIN = rf"""(?:{_QUOTED}|[^]'"(){{}}[])*"""
_NUMBER = r"nan|-?inf|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_LITERAL = rf"{_QUOTED}|[\[({{]{_WITHIN}[])}}]|[Tt]rue|[Ff]alse|{_NUMBER}"
# Quoted text is a user's own, so it is matched first and passed over.
_PHRASE = re.compile(
    rf"(?<![^\s(])(?:{_QUOTED}|(?P<function>(?<!call )hb\.\w+)|(?P<name>\w+)=(?P<value>{_LITERAL}))"
    r"(?=[.,;)]*(?:\s|$))"
)
_REFUSED = (" cannot be used", " is not ", " is outside")
_WORDS = {"true": True, "false": False, "nan": "nan", "inf": "inf", "-inf": "-inf"}
_RENAMED = {"client": "scheduler", "rng": "seed"}
_COMMANDS = {
    "hb.analyze": "hurstbreak analyze",
    "hb.calibrated": "hurstbreak estimate --calibrate",
    "hb.correlation_test": "hurstbreak correlate",
    "hb.estimate": "hurstbreak estimate",
    "hb.mean_change_test": "hurstbreak test FILE mean",
    "hb.memory_change_test": "hurstbreak test FILE memory",
    "hb.season_change_test": "hurstbreak test FILE season",
    "hb.spurious_memory_test": "hurstbreak test FILE spurious",
    "hb.mean_interval": "hurstbreak mean",
    "hb.trend_test": "hurstbreak test FILE trend",
    "hb.variance_change_test": "hurstbreak test FILE variance",
    "hb.survey": "hurstbreak survey",
}


def for_command(message: str, typed: Sequence[str] | None = None) -> str:
    """The message for someone who typed these arguments, by default those of this process."""
    arguments = sys.argv[1:] if typed is None else typed

    def reworded(found: re.Match[str]) -> str:
        if found["function"]:
            return _COMMANDS.get(found[0], found[0])
        option = found["name"] and _option(arguments, _RENAMED.get(found["name"], found["name"]))
        if not option:
            return found[0]
        # A refused value may have come from a file, and "d=0.3" may be a column's name.
        in_doubt = len(found["name"]) == 1 or message.startswith(_REFUSED, found.end())
        if in_doubt and not any(word.partition("=")[0] in option.opts for word in arguments):
            return found[0]
        try:
            return _as_flags(option, _read(found["value"]))
        except (ValueError, SyntaxError):
            return found[0]

    return _PHRASE.sub(reworded, message)


def _read(text: str) -> Any:
    return _WORDS[text] if text in _WORDS else ast.literal_eval(text)


def _option(arguments: Sequence[str], name: str) -> Any:
    """The running command's option of this name, if it has one."""
    command = _commands().get(arguments[0]) if arguments else None
    options = [each for each in getattr(command, "params", ()) if each.param_type_name == "option"]
    flag = "--" + name.replace("_", "-")
    return next((each for each in options if each.name == name or flag in each.opts), None)


@functools.cache
def _commands() -> Any:
    from hurstbreak.cli import app  # which imports this module

    group: Any = typer.main.get_command(app)
    return group.commands


def _as_flags(option: Any, value: Any) -> str:
    flag: str = option.opts[0]
    if value is False and option.name in ("time", "header"):
        return f"{flag} none"
    if isinstance(value, bool):
        if not (option.is_flag and (value or option.secondary_opts)):
            raise ValueError("no flag says this")
        return flag if value else str(option.secondary_opts[0])
    if isinstance(value, dict):
        value = [f"{key}={each}" for key, each in value.items()]
    values = (value or ["none"]) if isinstance(value, list | tuple) else [value]
    words = [shlex.quote(str(each)) for each in values]
    if option.multiple:
        return " ".join(f"{flag} {word}" for word in words)
    return f"{flag} {(' ' if option.nargs > 1 else ',').join(words)}"

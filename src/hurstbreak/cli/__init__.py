"""The `hurstbreak` command. Internal; its flags and its JSON are the interface."""

import contextlib
import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Annotated, NoReturn

import typer

from hurstbreak import __version__
from hurstbreak.cli import (
    correlate_command,
    file_commands,
    forecast_commands,
    series_commands,
    simulation_commands,
    survey_command,
    terminal,
)
from hurstbreak.cli.options import with_option_groups
from hurstbreak.core.errors import InputError

# As for a wrong flag. Status 1 is kept for a run in which only some series failed.
_REFUSED = 2
# EX_SOFTWARE of sysexits.h: a fault of the program, not of its input.
_INTERNAL_FAULT = 70
# Shells report an end by a signal as this plus the signal's number.
_SIGNALLED = 128

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS: tuple[Callable[..., None], ...] = (
    series_commands.analyze,
    survey_command.survey,
    series_commands.estimate,
    series_commands.test,
    series_commands.mean,
    correlate_command.correlate,
    forecast_commands.forecast,
    forecast_commands.synthesize,
    *file_commands.COMMANDS,
    simulation_commands.simulate,
    simulation_commands.study,
)
for command in _COMMANDS:
    app.command()(with_option_groups(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hurstbreak {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Long memory, shifts in the mean and changes in memory, estimated together.

    Start with: hurstbreak analyze --example nile
    """


class _Notices(logging.Handler):
    """Shows each of the library's messages once."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._shown:
            self._shown.add(message)
            terminal.warn(message)


@contextlib.contextmanager
def _as_a_command() -> Iterator[None]:
    """Shows notices, and unwinds on SIGTERM, which stops workers and removes unfinished files."""
    logger, notices = logging.getLogger("hurstbreak"), _Notices()
    with contextlib.ExitStack() as undo:
        undo.callback(logger.setLevel, logger.level)
        undo.callback(logger.removeHandler, notices)
        logger.setLevel(logging.INFO)
        logger.addHandler(notices)
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_SIGNALLED + number))
            undo.callback(signal.signal, signal.SIGTERM, before)
        try:
            yield
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()  # so that a full disk is reported here, and not as Python ends


def main() -> None:
    """Run the command line, and exit with its status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _as_a_command():
            app(prog_name="hurstbreak")
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("There is not enough memory for this; use a shorter series.")
    except OverflowError as error:
        _fail(f"A number is too large to work with ({error}); give a smaller one.")
    except BrokenPipeError:  # the reader, such as head, has seen enough
        _drop_unwritten_output()
        sys.exit(1)
    except OSError as error:
        _drop_unwritten_output()
        subject = error.filename or "A file or the output"
        _fail(f"{subject} cannot be used: {error.strerror or error}. Check it, and try again.")
    except Exception as error:
        if os.environ.get("HURSTBREAK_DEBUG"):
            raise
        _fail(
            f"hurstbreak failed unexpectedly ({type(error).__name__}: {error}). Please report it, "
            "with the traceback that HURSTBREAK_DEBUG=1 shows.",
            _INTERNAL_FAULT,
        )


def _fail(message: str, status: int = _REFUSED) -> NoReturn:
    terminal.warn(f"Error: {message}")
    sys.exit(status)


def _drop_unwritten_output() -> None:
    """Python would try to write it once more as it ends, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

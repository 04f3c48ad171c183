"""The options that say where a command computes. None of them changes a result."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def _checked(context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    """Refuse a bad value now, and not after the input has been read."""
    if value is not None:
        from jumpseq.parallel import Executor

        Executor(**{str(parameter.name): value})
    return value


_OPTIONS = [
    click.option("--cores", type=int, metavar="N", callback=_checked, help="Local cores.  [default: all available]"),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        callback=_checked,
        help="Compute on a running dask scheduler. Workers read a stored cohort themselves; other input is sent.",
    ),
    click.option(
        "--memory",
        metavar="SIZE",
        callback=_checked,
        help="Memory budget of this process, such as 3GB. Fewer tasks run at once to stay within it.",
    ),
]


def compute_options(command: Command) -> Command:
    """Add --cores, --scheduler and --memory, passed as ``cores``, ``scheduler`` and ``memory``."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command

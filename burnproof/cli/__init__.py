"""The command line. Commands import the science only when they run, so that --help is instant."""

import gc
import io
import os
import sys
import traceback
from contextlib import suppress

import click

from burnproof.cli.budget import budget
from burnproof.cli.common import BAD_INPUT, OUR_FAULT
from burnproof.cli.disperse import disperse
from burnproof.cli.examples import examples
from burnproof.cli.export import export
from burnproof.cli.optimize import optimize
from burnproof.cli.plot import plot
from burnproof.cli.replay import replay
from burnproof.cli.schema import schema
from burnproof.cli.validate import validate
from burnproof.cli.verify import verify
from burnproof.formats.text import printable
from sim.errors import InputError

INTERRUPTED, PIPE_CLOSED = 130, 141


@click.group(
    commands=[verify, budget, validate, plot, replay, optimize, disperse, export, examples, schema],
    context_settings={"help_option_names": ["-h", "--help"], "token_normalize_func": str.lower},
    epilog="The status is 0 for a pass, 1 for a fail or an unreachable limit, and 2 for bad input.",
)
@click.version_option(package_name="burnproof", prog_name="burnproof")
def cli() -> None:
    """Plan an orbit mission in closed form, fly it numerically, and learn whether the plan is right.

    Try: burnproof verify two-rendezvous
    """


def run(arguments: list[str]) -> int:
    """Run a command and return its exit status. A crash has its own, so as not to look like a failed check."""
    try:
        try:
            with cli.make_context("burnproof", arguments) as context:
                return int(cli.invoke(context) or 0)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except InputError as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python flushes once more as it exits, and would complain.
        with suppress(io.UnsupportedOperation):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        place = printable(str(error.filename or "the output"))
        print(f"error: {place}: {error.strerror or error}.", file=sys.stderr)
        return BAD_INPUT
    except Exception:
        traceback.print_exc()
        print("This is a fault in burnproof, not a verdict. Please report it.", file=sys.stderr)
        return OUR_FAULT


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Importing scipy and astropy makes many objects and no garbage. Sweeping them, then and at exit, is wasted time.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)

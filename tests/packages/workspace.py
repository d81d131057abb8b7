"""A user's directory outside the checkout, and the programs run there."""

import os
import signal
import subprocess
import tempfile
import threading
from contextlib import contextmanager, suppress

from support.server import REPOSITORY

# Seconds. A build on a busy machine is slow, and only a hang waits this long.
PATIENCE = 1200


class Workspace:
    def __init__(self, directory, **variables):
        assert not directory.is_relative_to(REPOSITORY) and not any(directory.iterdir())
        self.directory = directory
        inherited = {name: value for name, value in os.environ.items() if not _leads_elsewhere(name)}
        self.environment = {**inherited, "GOSRPC": str(REPOSITORY), **variables}

    def write(self, name, text):
        (self.directory / name).write_text(text, "utf-8")

    def run(self, script):
        """Runs shell commands to success, and returns their standard output."""
        # Files, because a build server that outlives its command would hold a pipe open.
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            with self.start(script, stdin=subprocess.DEVNULL, stdout=output, stderr=errors) as process:
                process.wait()
            output.seek(0)
            errors.seek(0)
            printed = output.read()
            assert process.returncode == 0, f"{script}\n{printed}\n{errors.read()}"
            return printed

    @contextmanager
    def start(self, script, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=None):
        """Starts shell commands, and ends them with the block, or sooner if they hang."""
        with subprocess.Popen(
            ["bash", "-euc", script], cwd=self.directory, env=self.environment, text=True, start_new_session=True,
            stdin=stdin, stdout=stdout, stderr=stderr,
        ) as process:
            watchdog = threading.Timer(PATIENCE, _end, [process])
            watchdog.start()
            try:
                yield process
            finally:
                watchdog.cancel()
                _end(process)


def _end(process):
    if process.poll() is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def _leads_elsewhere(variable):
    """Whether it could point a program at another copy of a package, or at another server."""
    return variable in ("PYTHONPATH", "NODE_PATH") or variable.startswith("GOS_")

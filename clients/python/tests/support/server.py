"""A real `gos serve` in a process of its own."""

import os
import select
import subprocess
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[4]
GOS = os.environ.get("GOSRPC_BIN") or str(REPOSITORY / "src/GosRpc.Cli/bin/Release/net10.0/gos")

# Only a failing test waits this long.
PATIENCE = 60


class Server:
    def __init__(self, directory, *flags, listen="127.0.0.1:0", gos=GOS):
        self._command = [gos, "serve", "--listen", listen, "--data", directory / "data", *flags]
        self._log = directory / "server.log"
        self._start()

    @property
    def port(self):
        return int(self.address.rsplit(":", 1)[1])

    def replace(self):
        """Kills the server and starts another on the same data."""
        self.kill()
        self._start()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def _start(self):
        with self._log.open("a") as log:
            self.process = subprocess.Popen(self._command, stdout=subprocess.PIPE, stderr=log, text=True)
        line = read_line(self.process)
        if not line.startswith("Listening on "):
            self.kill()
            raise RuntimeError(f"the server did not start: {line}{self._log.read_text()}")
        self.address = line.removeprefix("Listening on ").strip()


def read_line(process):
    readable, _, _ = select.select([process.stdout], [], [], PATIENCE)
    return process.stdout.readline() if readable else ""

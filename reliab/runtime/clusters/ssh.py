"""Workers on other machines, started by the user's own `ssh` with its settings and keys."""

import shlex
import subprocess
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from reliab.errors import RunError
from reliab.runtime.clusters.launcher import DEATH_SECONDS, worker_options
from reliab.runtime.clusters.profile import SshProfile

# The script's input stays open while the run lasts, so its end tells the host to stop.
_SCRIPT = """{{
{prologue}
}} </dev/null
{environment}
{{
{command} </dev/null &
worker=$!
{{ cat; kill $worker; }} <&0 >/dev/null 2>&1 &
wait $worker
exit
}}
"""


class Ssh:
    """A `Launcher` with one job on each host. A host that fails is not tried again."""

    def __init__(self, profile: SshProfile, address: str, folder: Path, environment: str) -> None:
        self._profile, self._address = profile, address
        self._folder, self._environment = folder, environment
        self._hosts: dict[str, str] = {}
        self._sessions: dict[str, subprocess.Popen[bytes]] = {}

    def wanted(self, cores: float) -> int:
        return len(self._profile.hosts) - len(self._hosts) + len(self._sessions)

    def _script(self, name: str) -> str:
        profile = self._profile
        command = [profile.python, "-m", "distributed.cli.dask_worker", self._address]
        command += ["--name", name, "--nthreads", "1", "--death-timeout", str(DEATH_SECONDS)]
        command += ["--nworkers", str(profile.cores or -1)]  # -1 is every core.
        command += worker_options(self._address)
        return _SCRIPT.format(
            prologue="\n".join([":", *profile.prologue]),
            environment=self._environment,
            command=shlex.join(command),
        )

    def start(self, name: str) -> None:
        host = self._profile.hosts[len(self._hosts)]
        command = ["ssh", "-T", "-o", "BatchMode=yes", "-o", "ConnectTimeout=20"]
        command += ["-o", "ServerAliveInterval=30"]
        if self._profile.ssh_config:
            command += ["-F", self._profile.ssh_config]
        try:
            with self.log(name).open("wb") as log:
                session = subprocess.Popen(
                    [*command, "--", host, "bash -s"],
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
        except OSError as error:
            raise RunError(f"ssh cannot be run: {error.strerror}.") from None
        self._hosts[name], self._sessions[name] = host, session
        assert session.stdin
        with suppress(BrokenPipeError):  # Its log says why.
            session.stdin.write(self._script(name).encode())

    def ended(self, names: Collection[str]) -> list[str]:
        self.stop(ended := [name for name in names if self._sessions[name].poll() is not None])
        return ended

    def stop(self, names: Collection[str]) -> None:
        for name in names:
            with self._sessions.pop(name) as session:
                session.terminate()

    def label(self, name: str) -> str:
        return f"ssh to {self._hosts[name]}"

    def log(self, name: str) -> Path:
        return self._folder / f"{name}.log"

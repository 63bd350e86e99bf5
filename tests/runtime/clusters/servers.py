"""Real servers on loopback, which tests start and stop."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest
import tomli_w

from tests.helpers import ROOT


def profile(folder, **keys):
    (path := folder / "profile.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return found


def listening(process):
    assert process.poll() is None
    return [s for s in psutil.Process(process.pid).net_connections() if s.status == "LISTEN"]


def program(name):
    if not (path := shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip(f"{name} is not installed.")
    return path


def output(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def scheduler(*options, protocol="tcp"):
    port = free_port()
    where = "--host", "127.0.0.1", "--port", port, "--dashboard-address", "127.0.0.1:0"
    command = sys.executable, "-m", "distributed.cli.dask_scheduler", "--no-dashboard"
    with running(*command, *where, "--protocol", protocol, *options) as process:
        until(lambda: port in [s.laddr.port for s in listening(process)])
        yield process, f"{protocol}://127.0.0.1:{port}"


def worker(address, *options, **keywords):
    command = sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"
    where = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    return running(*command, *where, "--nthreads", 1, *options, **keywords)


@contextmanager
def slurm():
    """One node that poses as four cores, with the partition `debug`."""
    munged, mungekey, slurmctld, slurmd, _ = map(
        program, ("munged", "mungekey", "slurmctld", "slurmd", "sbatch")
    )
    host, user = socket.gethostname().partition(".")[0], getpass.getuser()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True)))
        folder.chmod(0o755)  # munged insists that everyone can reach its socket.
        (folder / "slurm.conf").write_text(f"""
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=debug Nodes=ALL Default=YES State=UP
""")
        stack.enter_context(pytest.MonkeyPatch.context()).setenv(
            "SLURM_CONF", str(folder / "slurm.conf")
        )
        subprocess.run([mungekey, "-c", "-k", folder / "munge.key-file"], check=True)
        files = ("key-file", "socket", "pid-file", "seed-file")
        stack.enter_context(running(munged, "-F", *(f"--{f}={folder}/munge.{f}" for f in files)))
        until((folder / "munge.socket").exists)
        for daemon in (slurmctld, slurmd):
            stack.enter_context(running(daemon, "-D", "-c"))
        until(lambda: output("sinfo", "-h", "-o", "%T") == "idle")
        yield
        output("scancel", "--user", user)
        until(lambda: not output("squeue", "-h"))


@contextmanager
def sshd(folder):
    """Yields client settings in which the host `node` lets us in, and `locked` does not."""
    server, keygen, port = program("sshd"), program("ssh-keygen"), free_port()
    for key in ("host", "user", "stranger"):
        subprocess.run([keygen, "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
    (folder / "known_hosts").write_text(f"[127.0.0.1]:{port} {(folder / 'host.pub').read_text()}")
    (folder / "sshd_config").write_text(f"""
ListenAddress 127.0.0.1:{port}
HostKey {folder}/host
AuthorizedKeysFile {folder}/user.pub
AuthenticationMethods publickey
PidFile none
StrictModes no
PermitUserRC no
SetEnv HOME={folder} "PYTHONPATH={ROOT}"
""")
    (folder / "ssh_config").write_text(f"""
Host node
  IdentityFile {folder}/user
Host locked
  IdentityFile {folder}/stranger
Host *
  HostName 127.0.0.1
  Port {port}
  IdentitiesOnly yes
  IdentityAgent none
  UserKnownHostsFile {folder}/known_hosts
  GlobalKnownHostsFile none
""")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(0o755, exist_ok=True)  # Its service would make this at boot.
    with running(server, "-D", "-e", "-f", folder / "sshd_config") as process:
        until(lambda: listening(process))
        yield folder / "ssh_config"

"""Hosts that are network namespaces, linked to each other and to nothing else."""

import os
import subprocess
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import pytest

from tests.runtime.clusters.servers import program


def ip(*words):
    subprocess.run([program("ip"), *words], check=True)


class Host(NamedTuple):
    """`port` is its place on the switch, which is in the namespace `hub`."""

    namespace: str
    address: str
    hub: str
    port: str

    def command(self, *words):
        return [program("ip"), "netns", "exec", self.namespace, *map(str, words)]

    def cut_off(self):
        """Its packets vanish. Its own link stays up, so nothing tells it."""
        ip("-n", self.hub, "link", "set", self.port, "nomaster")

    def heal(self):
        ip("-n", self.hub, "link", "set", self.port, "master", "switch")


@contextmanager
def hosts(count):
    """The first holds the switch. None has a route to anywhere but the others."""
    hub = f"reliab-{os.getpid()}-0"
    found = [
        Host(f"reliab-{os.getpid()}-{n}", f"192.0.2.{n + 1}", hub, f"port{n}") for n in range(count)
    ]
    with ExitStack() as stack:
        for host in found:
            made = subprocess.run(
                [program("ip"), "netns", "add", host.namespace], capture_output=True, text=True
            )
            if made.returncode:
                pytest.skip(f"Network namespaces need privileges: {made.stderr.strip()}")
            stack.callback(ip, "netns", "delete", host.namespace)
            if host.namespace == hub:
                # With ARP it would answer for the hub by a port's address, which leaves in a cut.
                ip("-n", hub, "link", "add", "switch", "up", "arp", "off", "type", "bridge")
            far_end = "peer", "name", "eth0", "netns", host.namespace
            ip("-n", hub, "link", "add", host.port, "up", "type", "veth", *far_end)
            ip("-n", host.namespace, "address", "add", f"{host.address}/24", "dev", "eth0")
            for link in ("lo", "eth0"):
                ip("-n", host.namespace, "link", "set", link, "up")
            host.heal()
        yield found

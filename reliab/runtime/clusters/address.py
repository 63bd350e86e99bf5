"""The address of a Dask scheduler."""

from ipaddress import ip_address
from urllib.parse import urlsplit


def check_address(address: str) -> str:
    try:
        parts = urlsplit(address)
        if parts.scheme in ("tcp", "tls") and parts.hostname and parts.port and not parts.path:
            return address
    except ValueError:
        pass
    raise ValueError("it must be tls://HOST:PORT or tcp://HOST:PORT")


def is_loopback(address: str) -> bool:
    host = urlsplit(address).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

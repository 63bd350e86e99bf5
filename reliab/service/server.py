"""Starting the service: its folder, its token and its socket."""

import os
import secrets
import socket
import ssl
from collections.abc import Callable
from contextlib import ExitStack, closing
from ipaddress import ip_address
from pathlib import Path

import uvicorn
from filelock import FileLock, Timeout

from reliab.errors import InputError
from reliab.runtime.storage.locate import locate
from reliab.service import logs, work
from reliab.service.app import application
from reliab.service.dispatcher import Dispatcher
from reliab.service.settings import Settings

_CLOSING_SECONDS = 5


def serve(
    settings: Settings,
    address: tuple[str, int],
    tls: tuple[Path, Path] | None,
    plain_http: bool,
    say: Callable[[str], None],
) -> None:
    """Returns when a signal stops the service."""
    if settings.results:
        locate(f"{settings.results}/job.zarr")
    with ExitStack() as stack:
        listener = stack.enter_context(_listener(address, guarded=bool(tls or plain_http)))
        _check_tls(tls)
        _hold(settings.data, stack)
        token, made = _token(settings.data / "token")
        dispatcher = stack.enter_context(closing(Dispatcher(settings)))
        with dispatcher.children.borrow() as child:
            child.call(work.check_cluster, settings)
        logs.configure()
        config = uvicorn.Config(
            application(dispatcher, token),
            log_config=None,
            access_log=False,
            ssl_certfile=tls and tls[0],
            ssl_keyfile=tls and tls[1],
            timeout_graceful_shutdown=_CLOSING_SECONDS,
        )
        listener.listen(config.backlog)
        host, port = listener.getsockname()[:2]
        if made:
            say(f"RELIAB_TOKEN is not set, so the token is: {token}")
        say(f"Serving at http{'s' * bool(tls)}://{f'[{host}]' if ':' in host else host}:{port}")
        uvicorn.Server(config).run([listener])


def _listener(address: tuple[str, int], guarded: bool) -> socket.socket:
    try:
        *kind, _, place = socket.getaddrinfo(*address, type=socket.SOCK_STREAM)[0]
        if not (guarded or ip_address(place[0]).is_loopback):
            raise InputError(
                f"--host {address[0]} would send the token over the network in the clear. Give "
                "--tls-cert and --tls-key, or --plain-http behind a proxy that has TLS."
            )
        listener = socket.socket(*kind)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(place)
    except (OSError, UnicodeError) as error:
        raise InputError(f"Port {address[1]} of {address[0]} cannot be used: {error}.") from None
    return listener


def _check_tls(tls: tuple[Path, Path] | None) -> None:
    if tls:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(*tls, password="")
        except OSError as error:
            raise InputError(f"{tls[0]} and {tls[1]} cannot be used for TLS: {error}.") from None


def _hold(data: Path, stack: ExitStack) -> None:
    try:
        data.mkdir(parents=True, exist_ok=True)
        stack.enter_context(FileLock(data / "service.lock", timeout=2))
    except Timeout:
        raise InputError(f"{data} is in use by another service.") from None
    except OSError as error:
        raise InputError(f"{data} cannot be written: {error.strerror}.") from None


def _token(path: Path) -> tuple[str, bool]:
    """The token, and whether it is our own. That one is kept, so that clients outlast a restart."""
    if token := os.environ.get("RELIAB_TOKEN", "").strip():
        if not (token.isascii() and token.isprintable()):
            raise InputError("RELIAB_TOKEN must be plain ASCII text.")
        return token, False
    try:
        path.touch(mode=0o600)
        if not (token := path.read_text(errors="replace").strip()):
            path.write_text(token := secrets.token_hex(20))
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    return token, True

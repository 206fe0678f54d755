"""Serves the dashboard with waitress."""

import contextlib
import errno
import logging
import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator, Sequence

import flask
import waitress

from components.dashboard import access
from components.dashboard.app import create_app
from components.dashboard.networks import upload
from components.services.workspace import Workspace
from solver.io.gtfs.limits import MAX_ZIP_BYTES
from solver.io.realtime.fetching import FeedAddress
from solver.jobs import open_pool
from solver.model.errors import InputError
from solver.store import Database, data_folder

USUAL_PORTS = range(8050, 8100)
LARGEST_REQUEST = 256 * 1024 * 1024
LARGEST_UPLOAD = MAX_ZIP_BYTES + 1024 * 1024  # it goes to the disk, unlike any other request
CORES_A_WORKER, MOST_WORKERS = 4, 3
MOST_CONNECTIONS = 400  # a browser keeps six open; select() on Windows takes 512
OPEN_WARNING = (
    "Others need that token, with this computer's name or address. Traffic is not encrypted: "
    "outside a network that you trust, put an HTTPS proxy in front."
)
# With this, the browser itself refuses any request to another host.
POLICY = "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'"


def serve(
    host: str,
    port: int | None,
    open_browser: bool,
    *,
    allow_host: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    feeds: Sequence[FeedAddress] = (),
) -> None:
    """Serve until Ctrl+C or SIGTERM. Without a port, take 8050 or the next that is free."""
    database = Database(data_folder())
    if token := os.environ.get(access.TOKEN_VARIABLE, ""):
        access.check_token(token)
    with (
        _listen(host, port) as listener,
        _until_interrupted(),
        open_pool(workers or (None if scheduler else _workers()), scheduler) as pool,
    ):
        site = create_app(Workspace(pool, database, feeds)).server
        is_open = not access.is_loopback(listener.getsockname()[0])
        if is_open or allow_host:
            token = token or secrets.token_urlsafe(18)
        access.refuse_foreigners(site, host, allow_host, is_open)
        if token:
            access.require_token(site, token, listener.getsockname()[1])
        site.before_request(_refuse_large_requests)
        site.after_request(_with_policy)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load is a burst
        server = waitress.create_server(
            site,
            sockets=[listener],
            threads=8,
            connection_limit=MOST_CONNECTIONS,
            max_request_body_size=LARGEST_UPLOAD,
            clear_untrusted_proxy_headers=False,  # only the token's cookie goes by them
        )
        address = _address(listener) + f"/?token={token}" * bool(token)
        print(f"Turnback is at {address} (Ctrl+C stops it)", flush=True)
        if is_open:
            print(OPEN_WARNING, file=sys.stderr)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()


def _workers() -> int:
    """A solve takes two cores, and the browser needs some too."""
    return max(1, min((os.cpu_count() or 1) // CORES_A_WORKER, MOST_WORKERS))


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in USUAL_PORTS if port is None else (port,):
        try:
            return socket.create_server((host, candidate), family=family)
        except (OverflowError, TypeError) as error:
            raise InputError(f"cannot listen on {host}, port {candidate}: {error}") from None
        except OSError as error:
            # Windows answers "access denied" for ports that it has set aside.
            if port is not None or error.errno not in (errno.EADDRINUSE, errno.EACCES):
                reason = (error.strerror or str(error)).partition(" (while")[0]
                raise InputError(
                    f"cannot listen on {host}, port {candidate}: {reason}; "
                    "choose another --host or --port"
                ) from None
    raise InputError(f"ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are in use; give a --port")


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


@contextlib.contextmanager
def _until_interrupted() -> Iterator[None]:
    """Treats SIGTERM as Ctrl+C, and both as an orderly end."""
    with contextlib.ExitStack() as stack, contextlib.suppress(KeyboardInterrupt):
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, before)
        yield


def _refuse_large_requests() -> None:
    if flask.request.path != upload.ROUTE and (flask.request.content_length or 0) > LARGEST_REQUEST:
        flask.abort(413)


def _with_policy(response: flask.Response) -> flask.Response:
    response.headers["Content-Security-Policy"] = POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response

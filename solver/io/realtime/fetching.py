"""Fetching a feed from the address that its user has named: briefly, and not too often."""

import re
import threading
import time
import urllib.error
import urllib.request
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from solver.io.limits import MAX_MESSAGE_BYTES
from solver.io.realtime.messages import Message, read_message, too_large
from solver.model.errors import InputError

TIMEOUT = 10
"""Seconds for one request."""
USUAL_PAUSE, LONGEST_PAUSE = 30, 600
"""Seconds between two requests. The pause doubles with each failure."""
_CHUNK = 1 << 16
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


def is_address(feed: str | Path) -> bool:
    return isinstance(feed, str) and feed.lower().startswith(("http://", "https://"))


class FeedAddress:
    """Only its `name` is ever shown: a key may be in the header, the query or the path."""

    def __init__(self, url: str, key: tuple[str, str] | None = None) -> None:
        try:
            parts = urlsplit(url)
            is_sound = is_address(url) and parts.hostname and parts.port != 0 and not parts.username
        except ValueError:
            is_sound = False
        if not is_sound or not re.fullmatch(r"[!-~]+", url):
            raise InputError(
                "the feed's address is malformed; give one that begins with https:// or http://, "
                "without spaces or a user name"
            )
        if key and not (re.fullmatch(r"[\w-]+", key[0], re.A) and re.fullmatch("[ -~]+", key[1])):
            raise InputError("the key or its header's name has odd characters; copy it again")
        self.name, self._url, self._key = f"the feed at {parts.hostname}", url, key
        self._validators: dict[str, str] = {}
        self._latest: Message | None = None
        self.asked_to_wait = 0

    def fetch(self) -> Message:
        """Raises `InputError`."""
        headers = {"User-Agent": "Turnback", "Accept-Encoding": "gzip", **self._validators}
        request = urllib.request.Request(self._url, headers=headers)
        if self._key:
            request.add_unredirected_header(*self._key)  # so that no other server gets it
        deadline, self.asked_to_wait = time.monotonic() + TIMEOUT, 0
        try:
            with _opener().open(request, timeout=TIMEOUT) as answer:
                self._latest = read_message(self._body(answer, deadline), self.name)
                given = {name: answer.headers[at] for at, name in _VALIDATORS.items()}
                self._validators = {name: value for name, value in given.items() if value}
        except urllib.error.HTTPError as error:
            error.close()
            if error.code != HTTPStatus.NOT_MODIFIED or self._latest is None:
                wait = (error.headers["Retry-After"] or "")[:6]
                self.asked_to_wait = int(wait) if wait.isdecimal() else 0
                fix = "check the key" if error.code in (401, 403) else "check the address"
                raise InputError(f"{self.name} answers with error {error.code}; {fix}") from None
        except (OSError, HTTPException, UnicodeError) as error:
            is_slow = isinstance(getattr(error, "reason", error), TimeoutError)
            problem = f"does not answer within {TIMEOUT} s" if is_slow else "cannot be reached"
            raise InputError(f"{self.name} {problem}; check the address, or try later") from None
        return self._latest

    def _body(self, answer: Any, deadline: float) -> bytes:
        body = bytearray()
        while chunk := answer.read1(_CHUNK):
            body += chunk
            if max(len(body), answer.length or 0) > MAX_MESSAGE_BYTES:
                raise too_large(self.name)
            if time.monotonic() > deadline:
                raise TimeoutError
        return bytes(body)


def _opener() -> urllib.request.OpenerDirector:
    """Without the handlers for files and FTP, to which a redirect could lead."""
    web, opener = urllib.request, urllib.request.OpenerDirector()
    for handler in (
        *(web.ProxyHandler, web.UnknownHandler, web.HTTPHandler, web.HTTPSHandler),
        *(web.HTTPRedirectHandler, web.HTTPDefaultErrorHandler, web.HTTPErrorProcessor),
    ):
        opener.add_handler(handler())
    return opener


class Poller:
    """However many ask, the server gets one request for each pause, and none while nobody does."""

    def __init__(self, address: FeedAddress, pause: float = USUAL_PAUSE) -> None:
        self.address, self._usual_pause = address, pause
        self._pause, self._next_time, self._fetching = pause, 0.0, threading.Lock()
        self.latest: Message | None = None
        self.problem: str | None = None

    def poll(self) -> None:
        """Returns at once. `latest` and `problem` change when the answer has come."""
        if time.monotonic() >= self._next_time and self._fetching.acquire(blocking=False):
            threading.Thread(target=self._fetch, daemon=True).start()

    def _fetch(self) -> None:
        try:
            self.latest, self.problem, self._pause = self.address.fetch(), None, self._usual_pause
        except InputError as error:
            wanted = max(2 * self._pause, self.address.asked_to_wait)
            self.problem, self._pause = str(error), min(wanted, LONGEST_PAUSE)
        finally:
            self._next_time = time.monotonic() + self._pause
            self._fetching.release()

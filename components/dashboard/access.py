"""Who is answered: the names that the dashboard goes by, and its access token."""

import contextlib
import hmac
import ipaddress
import re
import socket
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import urlencode, urlsplit

import flask
from werkzeug.wrappers import Response

from solver.model.errors import InputError

TOKEN_VARIABLE, SHORTEST_TOKEN = "TURNBACK_TOKEN", 16
COOKIE_DAYS = 30
SIGN_IN = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Turnback</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<body style="font: 15px/1.5 system-ui; max-width: 26em; margin: 25vh auto 0">
<h1 style="font-size: 20px">Turnback</h1>
<p>{{ "That is not the access token." if wrong else "This dashboard needs its access token." }}
Whoever started the server has it.</p>
<form method="get">
{% for key, value in others %}<input type="hidden" name="{{ key }}" value="{{ value }}">{% endfor %}
<label>Access token <input name="token" type="password" required autofocus></label>
<button>Open</button>
</form></body></html>"""


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def check_token(token: str) -> None:
    if not re.fullmatch(rf"[\w.~-]{{{SHORTEST_TOKEN},}}", token, re.ASCII):
        raise InputError(
            f"{TOKEN_VARIABLE} must have at least {SHORTEST_TOKEN} letters, digits, - or _; "
            "correct it, or unset it to have a token made"
        )


def host_name(given: str) -> str:
    """The name in a Host header, or in an address as a user would type it."""
    with contextlib.suppress(ValueError):
        return str(ipaddress.ip_address(given))
    try:
        return urlsplit(given if "//" in given else f"//{given}").hostname or ""
    except ValueError:
        return ""


def refuse_foreigners(site: flask.Flask, host: str, proxies: Iterable[str], is_open: bool) -> None:
    """Otherwise any web page could reach the dashboard, if need be by pointing its name at it.

    `proxies` are names that the user vouches for. An open dashboard also goes by this
    computer's own name and addresses.
    """
    vouched, own = set(map(host_name, proxies)), socket.gethostname().lower()
    names = {host_name(host), *vouched, *((own, f"{own}.local") if is_open else ())} - {""}

    @site.before_request
    def check() -> Response | None:
        asked, origin = flask.request.headers.get("Host", ""), flask.request.headers.get("Origin")
        name = host_name(asked)
        if not (name in names or is_loopback(name) or (is_open and _is_own_address(name))):
            return _refusal("Turnback does not go by this name. Start it with --allow-host NAME.")
        if origin is None or origin.partition("://")[2].lower() == asked.lower():
            return None
        if host_name(origin) in vouched - {""}:  # a proxy may have changed the Host header
            return None
        return _refusal("Turnback does not answer the pages of other sites.")


def require_token(site: flask.Flask, token: str, port: int) -> None:
    """On every route. A browser gives it once, in the address, and then keeps it as a cookie."""
    cookie = f"turnback-{port}"  # cookies do not tell ports apart

    def fits(given: str | None) -> bool:
        return hmac.compare_digest((given or "").encode(errors="replace"), token.encode())

    @site.before_request
    def check() -> Response | None:
        request = flask.request
        typed = request.args.get("token")
        others = [(key, value) for key, value in request.args.items() if key != "token"]
        if typed is not None and fits(typed.strip()) and request.method == "GET":
            answer = flask.redirect(f"/?{urlencode(others)}".removesuffix("?"))
            lasts = COOKIE_DAYS * 24 * 3600
            secure = _came_by_https(request)
            answer.set_cookie(cookie, token, lasts, secure=secure, httponly=True, samesite="Lax")
            return answer
        bearer = request.headers.get("Authorization", "").removeprefix("Bearer ")
        if fits(request.cookies.get(cookie)) or fits(bearer):
            return None
        page = flask.render_template_string(SIGN_IN, wrong=typed is not None, others=others)
        return flask.Response(page, 401, {"WWW-Authenticate": "Bearer"})


def _came_by_https(request: flask.Request) -> bool:
    """A proxy says so. The header needs no trust: a false one only keeps its sender out."""
    first = request.headers.get("X-Forwarded-Proto", "").partition(",")[0].strip()
    standard = re.search(r'proto="?https', request.headers.get("Forwarded", ""), re.IGNORECASE)
    return request.is_secure or first.lower() == "https" or standard is not None


@lru_cache(maxsize=64)
def _is_own_address(name: str) -> bool:
    """Only an address of this computer can be bound. Nothing is sent."""
    try:
        address = ipaddress.ip_address(name)
        family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
        with socket.socket(family, socket.SOCK_STREAM) as probe:
            probe.bind((name, 0))
    except (ValueError, OSError):
        return False
    return not address.is_multicast


def _refusal(text: str) -> Response:
    return flask.Response(text, 403, mimetype="text/plain")

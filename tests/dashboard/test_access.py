import flask
import pytest

from components.dashboard import access
from solver.model.errors import InputError

TOKEN = "a-token-of-enough-letters"


def client(is_open=True, proxies=()):
    site = flask.Flask(__name__)
    site.add_url_rule("/", "page", lambda: "page", methods=["GET", "POST"])
    access.refuse_foreigners(site, "0.0.0.0" if is_open else "127.0.0.1", proxies, is_open)
    if is_open:
        access.require_token(site, TOKEN, 8050)
    return site.test_client()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "http://localhost:9999"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "other.example"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example"}, 403),
        ({"Host": "desk.example:443", "Origin": "https://desk.example"}, 200),
    ],
)
@pytest.mark.parametrize("is_open", [False, True])
def test_foreign_hosts_and_origins_are_refused_even_with_the_token(is_open, headers, status):
    headers = {**headers, "Authorization": f"Bearer {TOKEN}"}
    assert client(is_open, ["Desk.example"]).post("/", headers=headers).status_code == status


@pytest.mark.parametrize(
    "address", ["/", "/?token=", "/?token=wrong", "/?token=é", "/no-such-page"]
)
def test_nothing_is_given_without_the_token(address):
    answer = client().get(address)
    assert (answer.status_code, "Set-Cookie" in answer.headers) == (401, False)


def test_the_token_leaves_the_address_and_the_rest_of_a_link_stays():
    browser = client()
    assert "&lt;b&gt;" in browser.get("/?saved=<b>").text
    answer = browser.get(f"/?saved=abc&token={TOKEN}")
    assert answer.headers["Location"] == "/?saved=abc"
    assert "HttpOnly" in answer.headers["Set-Cookie"]
    assert browser.post("/").text == "page"


def test_a_weak_token_is_refused():
    with pytest.raises(InputError, match="TURNBACK_TOKEN must have at least 16"):
        access.check_token("secret")


@pytest.mark.parametrize(
    ("headers", "is_secure"),
    [
        ({}, False),
        ({"X-Forwarded-Proto": "http"}, False),
        ({"X-Forwarded-Proto": "https, http"}, True),
        ({"Forwarded": "for=unknown;proto=https"}, True),
    ],
)
def test_the_cookie_is_secure_behind_an_https_proxy(headers, is_secure):
    cookie = client().get(f"/?token={TOKEN}", headers=headers).headers["Set-Cookie"]
    assert ("Secure" in cookie) == is_secure

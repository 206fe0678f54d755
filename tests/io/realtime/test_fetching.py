"""A feed's server is asked politely, and its key is shown to nobody. All is on loopback."""

import gzip
import threading
import time

import pytest

from solver import InputError, observe
from solver.io.realtime import fetching
from solver.io.realtime.fetching import FeedAddress, Poller
from tests.realtime_feeds import LINE, feed_server, message, update

NEWS, KEY = message("08:15", update("t1", delay=60)), ("X-Key", "open-sesame")


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


def test_the_key_goes_to_the_named_server_alone_and_an_old_message_is_called_stale():
    keys = {}

    def second(asked):
        keys["second"] = asked.headers["X-Key"]
        return 200, {"Content-Encoding": "gzip"}, gzip.compress(NEWS)

    def first(asked):
        keys["first"] = asked.headers["X-Key"]
        return 302, {"Location": elsewhere}, b""

    with feed_server(second) as elsewhere, feed_server(first) as address:
        reading = observe(LINE, address, key=KEY)
    assert keys == {"first": KEY[1], "second": None}
    assert reading.trips == 1 and reading.warnings[0].startswith("The feed is stale")
    assert KEY[1] not in repr(reading)


def test_an_unchanged_feed_is_not_sent_again():
    def answer(asked):
        is_known = asked.headers["If-None-Match"] == '"1"'
        return (304, {}, b"") if is_known else (200, {"ETag": '"1"'}, NEWS)

    with feed_server(answer) as address:
        feed = FeedAddress(address)
        assert feed.fetch() is feed.fetch()


@pytest.mark.parametrize(
    ("answer", "problem"),
    [
        ((403, {}, b""), "answers with error 403; check the key"),
        ((200, {}, b"<html>"), "is a web page"),
        ((200, {}, NEWS + bytes(5000)), "is larger than"),
        ((200, {"Content-Length": "999999"}, NEWS), "is larger than"),
    ],
)
def test_a_bad_answer_is_named_without_the_address_or_the_key(monkeypatch, answer, problem):
    monkeypatch.setattr(fetching, "MAX_MESSAGE_BYTES", 1000)
    with (
        feed_server(lambda _: answer) as address,
        pytest.raises(InputError, match=problem) as raised,
    ):
        observe(LINE, f"{address}/feed?api_key=hush", key=KEY)
    assert "hush" not in str(raised.value) and KEY[1] not in str(raised.value)


def test_a_server_that_is_slow_is_given_up(monkeypatch):
    monkeypatch.setattr(fetching, "TIMEOUT", 0.1)
    given_up = threading.Event()

    def answer(_):
        given_up.wait()
        return 200, {}, NEWS

    with feed_server(answer) as address:
        with pytest.raises(InputError, match="does not answer within"):
            observe(LINE, address)
        given_up.set()


def test_a_redirect_does_not_lead_to_a_file(tmp_path):
    (file := tmp_path / "feed.pb").write_bytes(NEWS)
    with (
        feed_server(lambda _: (302, {"Location": file.as_uri()}, b"")) as address,
        pytest.raises(InputError, match="error 302"),
    ):
        observe(LINE, address)


@pytest.mark.parametrize(
    ("address", "key"),
    [
        ("http://", None),
        ("http://me:hush@127.0.0.1/", None),
        ("feed.pb", None),
        ("http://127.0.0.1/", ("X", "hu\nsh")),
    ],
)
def test_a_malformed_address_or_key_is_refused_before_any_request(address, key):
    with pytest.raises(InputError) as raised:
        FeedAddress(address, key)
    assert "hu" not in str(raised.value)


def polled(poller):
    poller.poll()
    while poller._fetching.locked():
        time.sleep(0.005)


def test_many_who_ask_make_one_request_and_a_failure_lengthens_the_pause(monkeypatch):
    answers, now = [(429, {"Retry-After": "200"}, b""), (200, {}, NEWS)], [0]
    clock = type("Clock", (), {"monotonic": staticmethod(lambda: now[0])})
    monkeypatch.setattr(fetching, "time", clock)
    with feed_server(lambda _: answers.pop()) as address:
        poller = Poller(FeedAddress(address))
        for now[0], left in ((0, 1), (29, 1), (30, 0), (229, 0)):
            polled(poller)
            assert len(answers) == left
        assert "error 429" in poller.problem and poller.latest.data == NEWS
        answers.append((200, {}, NEWS))
        now[0] = 230
        polled(poller)
    assert (answers, poller.problem) == ([], None)

"""The rules that every request follows."""

import gzip
import select
import socket
import threading
from itertools import repeat

import pytest

from pgpgui.exchange import errors, web
from pgpgui.exchange.servers import base_url
from pgpgui.openpgp.errors import BadData
from pgpgui.operations.context import Cancelled
from pgpgui.operations.listing import change_setting
from pgpgui.operations.network import OFFLINE, connect
from tests.support.servers import Response

HELLO = Response(200, b"hello")


def get(context, url):
    with connect(context) as session:
        return session.get(url)


def moved(to):
    return Response(302, headers=[("Location", to)])


@pytest.mark.parametrize(
    ("response", "kind", "words"),
    [
        (Response(404), errors.NotFound, "a.test has no such key"),
        (Response(429), errors.RateLimited, "too many requests.*a few minutes"),
        (Response(429, headers=[("Retry-After", "90")]), errors.RateLimited, "in 90 seconds"),
        (Response(503), errors.Unavailable, "out of service"),
        (Response(401, headers=[("WWW-Authenticate", "Basic")]), errors.BadAnswer, "HTTP 401"),
        (Response(200, b"cut", [("Content-Length", "99")]), errors.BadAnswer, "broke off"),
        (Response(200, repeat(bytes(1 << 16))), errors.BadAnswer, "over 5 MiB"),
        (moved("/again"), errors.BadAnswer, "more than 5 times"),
        (moved("file:///keys.asc"), errors.BadAnswer, "not safe|no sense"),
        (moved("https://user:word@a.test/"), errors.BadAnswer, "not safe"),
        (moved("https://[/"), errors.BadAnswer, "not safe|no sense"),
    ],
)
def test_each_failure_has_its_own_message(context, net, response, kind, words):
    site = net.serve(response, "a.test")
    with pytest.raises(kind, match=words):
        get(context, "https://a.test/")
    assert len(site.requests) == (6 if "5 times" in words else 1)


def test_unreachable(context, net):
    net.stop(net.serve(HELLO, "a.test"))
    with pytest.raises(errors.Unreachable, match="cannot be reached; check"):
        get(context, "https://a.test/")
    with pytest.raises(errors.NoSuchHost, match="no address"):
        get(context, "https://b.test/")


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("b.test", {}, "mismatch"),
        ("a.test", {"trusted": False}, "self.signed"),
        ("a.test", {"days": -1}, "expired"),
    ],
)
def test_nothing_is_sent_past_a_bad_certificate(context, net, name, options, words):
    site = net.serve(HELLO, "a.test", tls=net.tls(name, **options))
    with pytest.raises(errors.BadCertificate, match=words):
        get(context, "https://a.test/")
    assert not site.requests


def test_the_system_store_decides_whom_to_trust(context, net, monkeypatch):
    net.serve(HELLO, "a.test")
    assert get(context, "https://a.test/") == b"hello"
    monkeypatch.delenv("SSL_CERT_FILE")
    with pytest.raises(errors.BadCertificate):
        get(context, "https://a.test/")


def test_redirects_are_followed_but_never_out_of_tls(context, net):
    plain = net.serve(HELLO)
    net.serve(HELLO, "b.test")
    net.serve(lambda r: moved(plain.url if r.target == "/out" else "https://b.test/"), "a.test")
    assert get(context, "https://a.test/") == b"hello"
    with pytest.raises(errors.BadAnswer, match="not safe"):
        get(context, "https://a.test/out")
    assert not plain.requests


def test_cookies_are_not_kept_and_nothing_is_inflated(context, net):
    packed = gzip.compress(bytes(20 << 20))
    headers = [("Set-Cookie", "who=you"), ("Content-Encoding", "gzip")]
    site = net.serve(Response(200, packed, headers), "a.test")
    with connect(context) as session:
        assert [session.get("https://a.test/") for _ in range(2)] == [packed] * 2
    assert "Cookie" not in site.requests[1].headers


def test_silent_and_dripping_servers_time_out(context, net, monkeypatch):
    def drip():
        while not net.ending.wait(0.02):
            yield b"."

    for limit, answer in ("SILENCE_SECONDS", net.stall), ("TOTAL_SECONDS", Response(200, drip())):
        with monkeypatch.context() as patch:
            patch.setattr(web, limit, 0.3)
            with pytest.raises(errors.Unreachable, match="in time"):
                get(context, net.serve(answer).url)


def test_cancelling_does_not_wait_for_the_server(context, net):
    def answer(request):
        context.cancelled.set()
        return net.stall(request)

    with pytest.raises(Cancelled):
        get(context, net.serve(answer).url)


def test_nothing_is_sent_after_cancelling_during_a_name_look_up(context, net, monkeypatch):
    site, resolve = net.serve(HELLO, "a.test"), socket.getaddrinfo
    given_up, threads = threading.Event(), []

    def slowly(*arguments):
        threads.append(threading.current_thread())
        context.cancelled.set()
        given_up.wait()
        return resolve(*arguments)

    monkeypatch.setattr(socket, "getaddrinfo", slowly)
    with pytest.raises(Cancelled), connect(context) as session:
        session.post("https://a.test/", "text/plain", b"a key")
    given_up.set()
    threads[0].join()
    assert net.resolved == ["a.test"]
    assert not site.requests


def test_offline_not_even_a_name_is_looked_up(context, net):
    net.serve(HELLO, "a.test")
    change_setting(context, OFFLINE, True)
    with pytest.raises(errors.Offline):
        get(context, "https://a.test/")
    assert not net.resolved


def test_the_proxy_carries_tls_and_looks_up_the_name(context, net, monkeypatch):
    site, asked = net.serve(HELLO, "a.test"), []

    def tunnel():
        with listener.accept()[0] as near, socket.create_connection(site.server_address) as far:
            asked.append(near.recv(4096).split()[:2])
            near.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
            while data := (ready := select.select([near, far], [], [])[0][0]).recv(1 << 16):
                (far if ready is near else near).sendall(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=tunnel, daemon=True)
        thread.start()
        monkeypatch.setenv("all_proxy", net.serve(HELLO).url.replace("http", "socks"))  # As GNOME.
        monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{listener.getsockname()[1]}")
        assert get(context, "https://a.test/") == b"hello"
        thread.join()
    assert asked == [[b"CONNECT", b"a.test:443"]]
    assert not net.resolved


def test_a_proxy_that_cannot_be_used_is_never_bypassed(context, net, monkeypatch):
    site, proxy = net.serve(HELLO, "a.test"), net.serve(Response(407))
    for setting in (proxy.url, proxy.url.replace("http", "gopher")):
        monkeypatch.setenv("https_proxy", setting)
        with pytest.raises(errors.Unreachable, match="proxy"):
            get(context, "https://a.test/")
    assert not site.requests
    monkeypatch.setenv("no_proxy", "a.test")
    assert get(context, "https://a.test/") == b"hello"


@pytest.mark.parametrize(
    ("address", "url"),
    [
        ("a.test", "https://a.test"),
        (" HKPS://a.test/ ", "https://a.test"),
        ("hkp://a.test", "http://a.test:11371"),
        ("hkp://[::1]:80/keys/", "http://[::1]:80/keys"),
    ],
)
def test_server_addresses(address, url):
    assert base_url(address) == url


@pytest.mark.parametrize(
    "address", ["", "ldap://a.test", "https://", "a.test:x", "https://a.test@b.test", "а.test"]
)
def test_bad_server_addresses(address):
    with pytest.raises(BadData, match="not a server address"):
        base_url(address)

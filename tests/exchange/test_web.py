"""The rules that every request follows."""

import gzip
import select
import socket
import threading
import urllib.request
import zlib
from itertools import repeat

import pytest

from pgpgui.exchange import errors, web
from pgpgui.exchange.servers import base_url
from pgpgui.openpgp.errors import BadData
from pgpgui.operations.context import Cancelled
from pgpgui.operations.exchange.network import connect
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import OFFLINE
from pgpgui.system.proxy import proxy_for
from pgpgui.system.windows.registry import MACHINE, USER
from tests.support.servers import Response
from tests.support.systems import IS_WINDOWS, IS_WINE

HELLO = Response(200, b"hello")
INTERNET = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"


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
    with pytest.raises(errors.BadCertificate, match=None if IS_WINDOWS else words):
        get(context, "https://a.test/")
    assert not site.requests


@pytest.mark.xfail(IS_WINE, reason="Wine 8 accepts a chain whose root it does not have")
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


def test_cookies_are_not_kept(context, net):
    site = net.serve(Response(200, b"hello", [("Set-Cookie", "who=you")]), "a.test")
    with connect(context) as session:
        assert [session.get("https://a.test/") for _ in range(2)] == [b"hello"] * 2
    assert "Cookie" not in site.requests[1].headers


def get_encoded(context, net, coding, body, status=200):
    return get(context, net.serve(Response(status, body, [("Content-Encoding", coding)])).url)


ENCODERS = [
    ("gzip", gzip.compress),
    ("X-Gzip", lambda data: gzip.compress(data[:2]) + gzip.compress(data[2:])),
    ("deflate", zlib.compress),
    ("deflate", lambda data: zlib.compress(data, wbits=-15)),
    ("deflate, identity, gzip", lambda data: gzip.compress(zlib.compress(data))),
]


@pytest.mark.parametrize(("coding", "encode"), ENCODERS)
def test_a_compressed_answer_is_read_within_the_limit(context, net, coding, encode):
    assert get_encoded(context, net, coding, encode(b"hello")) == b"hello"
    assert len(get_encoded(context, net, coding, encode(bytes(web.SIZE)))) == web.SIZE
    with pytest.raises(errors.BadAnswer, match="over 5 MiB"):
        get_encoded(context, net, coding, encode(bytes(web.SIZE + 1)))
    with pytest.raises(errors.BadAnswer, match="damaged or broke off"):
        get_encoded(context, net, coding, encode(b"hello")[:-3])


@pytest.mark.parametrize("coding", ["br", "zstd", "gzip, gzip, gzip"])
def test_an_unknown_encoding_is_not_a_missing_key(context, net, coding):
    with pytest.raises(errors.BadAnswer, match="encoding that cannot be read"):
        get_encoded(context, net, coding, b"?")
    with pytest.raises(errors.NotFound):
        get_encoded(context, net, coding, b"?", 404)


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


@pytest.fixture
def socks():
    """Starts a proxy that hands its one connection to a function; returns its address."""
    threads = []

    def start(talk):
        listener = socket.create_server(("127.0.0.1", 0))
        listener.settimeout(60)

        def serve():
            with listener, listener.accept()[0] as near:
                talk(near)

        threads.append(threading.Thread(target=serve, daemon=True))
        threads[-1].start()
        return f"127.0.0.1:{listener.getsockname()[1]}"

    yield start
    for thread in threads:
        thread.join()


@pytest.mark.parametrize(
    "reported",
    [
        {"socks": "{}"},
        {"socks": "socks://{}/"},
        {"socks": "http://{}"},  # On macOS.
        {"socks": "socks://{}", "http": "socks4://{}", "https": "socks4://{}"},  # On Windows.
        {"socks5": "{}", "no": "b.test"},
        {"all": "SOCKS5H://{}"},
    ],
)
def test_a_socks_proxy_is_used_however_it_is_reported(context, net, monkeypatch, socks, reported):
    site, asked = net.serve(HELLO, "a.test"), []

    def tunnel(near):
        near.recv(99)
        near.sendall(b"\5\0")
        asked.append(near.recv(99))
        near.sendall(b"\5\0\0\1" + bytes(6))
        with socket.create_connection(site.server_address) as far:
            while data := (ready := select.select([near, far], [], [])[0][0]).recv(1 << 16):
                (far if ready is near else near).sendall(data)

    address = socks(tunnel)
    for name, form in reported.items():
        monkeypatch.setenv(f"{name}_proxy", form.format(address))
    assert get(context, "https://a.test/") == b"hello"
    assert asked == [b"\5\1\0\3\6a.test\1\xbb"]  # The name is the proxy's to look up.
    assert not net.resolved


@pytest.mark.parametrize(
    "replies",
    [[], [b"HTTP/1.1 400 No\r\n\r\n"], [b"\5\x77"], [b"\5\0"], [b"\5\0", b"\5\0\0\x09"]],
)
def test_a_socks_proxy_that_hangs_up_or_talks_nonsense(context, net, monkeypatch, socks, replies):
    def talk(near):
        for reply in replies:
            near.recv(99)
            near.sendall(reply)

    site = net.serve(HELLO, "a.test")
    monkeypatch.setenv("socks_proxy", socks(talk))
    with pytest.raises(errors.Unreachable, match="proxy hung up, or does not speak SOCKS 5"):
        get(context, "https://a.test/")
    assert not site.requests


def test_other_failures_of_a_proxy_name_it(context, net, monkeypatch, socks):
    monkeypatch.setenv("https_proxy", socks(lambda near: near.recv(4096)))
    with pytest.raises(errors.BadAnswer, match="of the proxy"):
        get(context, "https://a.test/")
    monkeypatch.setenv("https_proxy", "proxy.test:8")
    with pytest.raises(errors.Unreachable, match="No address was found for the proxy"):
        get(context, "https://a.test/")
    assert net.resolved == ["proxy.test"]


@pytest.mark.parametrize("variable", ["no_proxy", "http_proxy"])
def test_another_variable_does_not_hide_the_proxy_of_macos(monkeypatch, variable):
    settings = {"socks": "p.test:9"}
    monkeypatch.setattr(urllib.request, "getproxies_macosx_sysconf", settings.copy, raising=False)
    monkeypatch.setenv(variable, "b.test")
    assert proxy_for("https://a.test/") == "socks5://p.test:9"
    assert (proxy_for("https://b.test/") is None) == (variable == "no_proxy")


@pytest.mark.parametrize(
    ("setting", "proxy"),
    [
        ("p.test:9", "http://p.test:9"),
        ("socks=p.test:9", "socks5://p.test:9"),
        ("socks4://p.test:9", "socks5://p.test:9"),
        ("http=q.test:8 HTTPS=p.test:9", "http://p.test:9"),
        ("ftp=q.test:8;p.test:9;", "http://p.test:9"),
    ],
)
def test_the_proxy_of_windows(windows_registry, setting, proxy):
    windows_registry[USER, INTERNET, "ProxyServer"] = setting
    windows_registry[USER, INTERNET, "ProxyEnable"] = "0"
    assert proxy_for("https://a.test/") is None
    windows_registry[USER, INTERNET, "ProxyEnable"] = "1"
    assert proxy_for("https://a.test/") == proxy


@pytest.mark.parametrize(("root", "other"), [(USER, MACHINE), (MACHINE, USER)])
def test_only_its_own_exceptions_skip_the_proxy_of_windows(windows_registry, root, other):
    policy = INTERNET.replace("Software", r"Software\Policies")
    windows_registry[MACHINE, policy, "ProxySettingsPerUser"] = str(int(root == USER))
    windows_registry[root, INTERNET, "ProxyEnable"] = "1"
    windows_registry[root, INTERNET, "ProxyServer"] = "p.test:9"
    windows_registry[root, INTERNET, "ProxyOverride"] = "A.test; *.b.test;<local>;"
    windows_registry[other, INTERNET, "ProxyOverride"] = "*"
    hosts = "a.test", "x.b.test", "intranet", "a.test.c.test", "b.test", "[2001:db8::1]"
    assert [host for host in hosts if not proxy_for(f"https://{host}/")] == list(hosts[:3])


@pytest.mark.parametrize("root", [USER, MACHINE])
def test_a_proxy_script_is_never_bypassed(context, net, monkeypatch, windows_registry, root):
    site = net.serve(HELLO, "a.test")
    policy = INTERNET.replace("Software", r"Software\Policies")
    windows_registry[MACHINE, policy, "ProxySettingsPerUser"] = str(int(root == USER))
    windows_registry[root, INTERNET, "AutoConfigURL"] = "http://p.test/proxy.pac"
    with pytest.raises(errors.Unreachable, match="with a script"):
        get(context, "https://a.test/")
    assert not site.requests
    assert not net.resolved
    monkeypatch.setenv("all_proxy", "p.test:9")
    assert proxy_for("https://a.test/") == "http://p.test:9"
    monkeypatch.setenv("no_proxy", "*")
    assert get(context, "https://a.test/") == b"hello"


@pytest.mark.parametrize(("code", "is_absent"), [(11004, True), (11002, False)])
def test_windows_has_its_own_word_for_a_name_without_address(context, monkeypatch, code, is_absent):
    def look_up(*_, **__):
        raise socket.gaierror(code, "getaddrinfo failed")

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with pytest.raises(errors.Unreachable) as raised:
        get(context, "https://a.test/")
    assert isinstance(raised.value, errors.NoSuchHost) == is_absent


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

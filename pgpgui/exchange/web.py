"""The only code that touches the network, and the rules that every request follows."""

import socket
import threading
from collections.abc import Callable, Container, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from time import monotonic, sleep
from typing import TYPE_CHECKING, Any, NamedTuple, Self
from urllib.parse import urljoin, urlsplit

from pgpgui.exchange import errors
from pgpgui.exchange.codings import decoded
from pgpgui.exchange.errors import BadAnswer, NetworkError, NoSuchHost, Unreachable
from pgpgui.language import tr, tr_count
from pgpgui.system.proxy import ScriptedProxy, proxy_for

if TYPE_CHECKING:
    import httpx

SILENCE_SECONDS = 15.0
TOTAL_SECONDS = 60.0  # For one request, against a server that drips its answer.
SIZE = 5 << 20  # Of an answer, both as it comes and decompressed.
REDIRECTS = 5
_POLL_SECONDS = 0.05
_WSANO_DATA = 11004  # On Windows, for a name with records but no address. EAI_NODATA is not that.
_NO_ADDRESS = (socket.EAI_NONAME, getattr(socket, "EAI_NODATA", socket.EAI_NONAME), _WSANO_DATA)


class Reply(NamedTuple):
    host: str
    status: int
    body: bytes
    location: str | None
    retry_after: str

    def raise_for_status(self, remark: str = "") -> None:
        if self.status == 429:
            is_number = self.retry_after.isdecimal() and len(self.retry_after) < 7
            raise errors.RateLimited(self.host, int(self.retry_after) if is_number else None)
        detail = f"HTTP {self.status}: {remark[:300]}" if remark else f"HTTP {self.status}"
        if self.status in (502, 503, 504):
            raise errors.Unavailable(
                tr(
                    "{host} is out of service ({detail}); try again later.",
                    host=self.host,
                    detail=detail,
                )
            )
        if not 200 <= self.status < 300:
            raise BadAnswer(
                tr("{host} refused the request ({detail}).", host=self.host, detail=detail)
            )


def host_of(url: str) -> str:
    return urlsplit(url).hostname or url


class _Connection:
    """One request's connection, which the thread that waits for it can cut."""

    def __init__(self, *, is_proxied: bool) -> None:
        self.is_proxied = is_proxied
        self.has_socks_failed = False
        self._is_cut = False
        self._socket: socket.socket | None = None

    def check(self) -> None:
        if self._is_cut:
            raise ConnectionAbortedError

    def trace(self, event: str, details: dict[str, Any]) -> None:
        """httpx calls this around each step, so nothing is sent after a cut."""
        if event.endswith(("connect_tcp.complete", "start_tls.complete")):
            self._socket = details["return_value"].get_extra_info("socket")
        elif event.endswith(("send_request_headers.started", "send_request_body.started")):
            self.check()
        elif event.endswith("setup_socks5_connection.failed") and self._socket:
            self.has_socks_failed = True
            self._socket.close()  # httpx leaves it open.

    def cut(self) -> None:
        self._is_cut = True
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)


class Web:
    """`permit` is called before each request and `check` while it runs; either may raise."""

    def __init__(self, permit: Callable[[], object], check: Callable[[], object]) -> None:
        self._permit, self._check = permit, check
        self._clients: dict[str | None, httpx.Client] = {}  # By proxy.
        self._last_asked: dict[str, float] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for client in self._clients.values():
            client.close()

    def pace(self, url: str, seconds: float) -> None:
        """Waits until that long has passed since the last such call for this host."""
        host = host_of(url)
        while host in self._last_asked and monotonic() < self._last_asked[host] + seconds:
            self._check()
            sleep(_POLL_SECONDS / 5)
        self._last_asked[host] = monotonic()

    def get(self, url: str, absent: Container[int] = (404, 410)) -> bytes:
        """`absent` has the statuses that mean "not found"."""
        host, reply = host_of(url), self._request(url)
        for _ in range(REDIRECTS):
            if reply.location is None:
                break
            url = _redirected(url, reply.location)
            try:
                reply = self._request(url)
            except NoSuchHost as error:  # The host that was asked does exist.
                raise Unreachable(str(error)) from error
        if reply.location is not None:
            raise BadAnswer(
                tr_count(
                    "{host} redirected the request more than {count} time.",
                    "{host} redirected the request more than {count} times.",
                    REDIRECTS,
                    host=host,
                )
            )
        if reply.status in absent:
            raise errors.NotFound(host)
        reply.raise_for_status()
        return reply.body

    def post(self, url: str, content_type: str, content: bytes) -> Reply:
        """Follows no redirect: the user agreed to this server alone."""
        return self._request(url, content, {"Content-Type": content_type})

    def _request(
        self, url: str, content: bytes | None = None, headers: dict[str, str] | None = None
    ) -> Reply:
        self._check()
        self._permit()
        try:
            proxy = proxy_for(url)
        except ScriptedProxy:
            raise Unreachable(
                tr(
                    "The system chooses its proxy with a script, which pgpgui cannot run; nothing "
                    "was sent. Name the proxy in the environment variable all_proxy."
                )
            ) from None
        client = self._clients[proxy] = self._clients.get(proxy) or _new_client(proxy)
        client.cookies.clear()
        connection, outcome = _Connection(is_proxied=bool(proxy)), Future[Reply]()

        def perform() -> None:
            try:
                outcome.set_result(_exchange(client, connection, url, content, headers))
            except Exception as error:
                outcome.set_exception(error)

        # A name look-up cannot be interrupted, so cancelling leaves this thread to end by itself.
        threading.Thread(target=perform, name="pgpgui-web", daemon=True).start()
        deadline = monotonic() + TOTAL_SECONDS
        try:
            while not wait([outcome], _POLL_SECONDS).done:
                self._check()
                if monotonic() > deadline:
                    raise _too_slow(host_of(url))
        except BaseException:
            connection.cut()
            raise
        return outcome.result()


def _redirected(url: str, location: str) -> str:
    with suppress(ValueError):
        target = urlsplit(urljoin(url, location))
        is_as_safe = target.scheme in ("https", urlsplit(url).scheme)
        if is_as_safe and target.hostname and target.port != 0 and "@" not in target.netloc:
            return target.geturl()
    raise BadAnswer(
        tr("{host} redirected the request to an address that is not safe.", host=host_of(url))
    )


def _new_client(proxy: str | None) -> "httpx.Client":
    import ssl

    import httpx
    import truststore

    try:
        return httpx.Client(
            verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            proxy=proxy,
            trust_env=False,
            timeout=SILENCE_SECONDS,
            headers={"User-Agent": "pgpgui", "Accept-Encoding": "identity"},
        )
    except (ImportError, ValueError, httpx.InvalidURL) as error:
        raise Unreachable(
            tr("The system's proxy setting cannot be used; nothing was sent.")
        ) from error


def _exchange(
    client: "httpx.Client",
    connection: _Connection,
    url: str,
    content: bytes | None,
    headers: dict[str, str] | None,
) -> Reply:
    import httpx

    host, method, body = host_of(url), "GET" if content is None else "POST", bytearray()
    try:
        with client.stream(
            method, url, content=content, headers=headers, extensions={"trace": connection.trace}
        ) as response:
            for chunk in response.iter_raw():
                connection.check()
                body += chunk
                _check_size(host, body)
    except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
        raise _explained(host, error, connection) from error
    except Exception as error:
        if connection.has_socks_failed:  # httpx lets the SOCKS library's own errors through.
            raise _explained(host, error, connection) from error
        raise
    location = response.headers["Location"] if response.has_redirect_location else None
    retry_after = response.headers.get("Retry-After", "")
    try:
        plain = decoded(bytes(body), response.headers.get("Content-Encoding", ""), host, SIZE)
    except BadAnswer:
        if response.is_success:
            raise
        plain = b""  # The status says what matters.
    _check_size(host, plain)
    return Reply(host, response.status_code, plain, location, retry_after)


def _check_size(host: str, body: bytes | bytearray) -> None:
    if len(body) > SIZE:
        raise BadAnswer(
            tr(
                "The answer of {host} is over {size} MiB and was dropped; someone may have "
                "flooded the key with signatures.",
                host=host,
                size=SIZE >> 20,
            )
        )


def _too_slow(host: str) -> Unreachable:
    return Unreachable(tr("{host} did not answer in time; try again later.", host=host))


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _explained(host: str, error: Exception, connection: _Connection) -> NetworkError:
    import ssl

    import httpx

    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            reason = getattr(cause, "verify_message", None) or str(cause)
            return errors.BadCertificate(host, reason.rstrip("."))
        if isinstance(cause, ssl.SSLError):
            return Unreachable(tr("No secure connection to {host} could be made.", host=host))
        if isinstance(cause, socket.gaierror) and cause.errno in _NO_ADDRESS:
            if connection.is_proxied:  # The proxy's name is then the only one that we look up.
                return Unreachable(tr("No address was found for the proxy; nothing was sent."))
            return NoSuchHost(
                tr("{host} cannot be reached: no address was found for it.", host=host)
            )
    if isinstance(error, httpx.ProxyError):
        kind = Unreachable if str(error).startswith("407") else NoSuchHost
        return kind(
            tr(
                "{host} cannot be reached through the proxy ({reason}).",
                host=host,
                reason=str(error)[:100],
            )
        )
    if connection.has_socks_failed:
        return Unreachable(
            tr("The proxy hung up, or does not speak SOCKS 5; nothing was sent. Check its setting.")
        )
    if isinstance(error, httpx.TimeoutException):
        return _too_slow(host)
    if isinstance(error, httpx.ProtocolError | httpx.ReadError | httpx.InvalidURL | UnicodeError):
        if connection.is_proxied:
            return BadAnswer(
                tr("The answer of {host}, or of the proxy, broke off or made no sense.", host=host)
            )
        return BadAnswer(tr("The answer of {host} broke off or made no sense.", host=host))
    return Unreachable(
        tr("{host} cannot be reached; check the connection and the proxy, if any.", host=host)
    )

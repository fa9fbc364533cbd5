"""Key servers: those with the API of keys.openpgp.org (VKS), and those that speak HKP."""

import json
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Any
from urllib.parse import SplitResult, quote, urlencode, urlsplit

from pgpgui.exchange.answers import Answer, read_answer
from pgpgui.exchange.errors import BadAnswer, NotFound, NotPublished, Unavailable
from pgpgui.exchange.query import By, Query
from pgpgui.exchange.web import Reply, Web, host_of
from pgpgui.language import tr
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.text import visible

_SCHEMES = {"hkps": "https", "https": "https", "hkp": "http", "http": "http"}
_HKP_PORT = 11371
_NO_HKP_2 = (400, 403, 404, 405, 410, 415, 501)  # What older servers say under /pks/v2.
_V3_DIGITS, _V6_DIGITS = 32, 64  # Of a fingerprint.
_VKS_UPLOAD_SIZE = 1 << 20
_VKS_SECONDS_APART = 0.2  # It allows five requests a second.


def _split(address: str) -> SplitResult:
    text = address.strip()
    with suppress(ValueError):
        parts = urlsplit(text if "://" in text else f"hkps://{text}")
        is_plain = text.isascii() and text.isprintable() and " " not in text
        has_host = parts.hostname and parts.port != 0 and "@" not in parts.netloc
        if is_plain and has_host and parts.scheme in _SCHEMES:
            port = f":{_HKP_PORT}" if parts.scheme == "hkp" and parts.port is None else ""
            return parts._replace(scheme=_SCHEMES[parts.scheme], netloc=parts.netloc + port)
    raise BadData(
        tr("“{text}” is not a server address like hkps://keys.example.org.", text=text[:200])
    )


def base_url(address: str) -> str:
    """From hkps://, hkp://, https://, http:// or a bare host name."""
    return _split(address)._replace(query="", fragment="").geturl().rstrip("/")


class AddressState(StrEnum):
    UNPUBLISHED = "unpublished"
    PENDING = "pending"
    PUBLISHED = "published"
    REVOKED = "revoked"


@dataclass(frozen=True)
class Receipt:
    """What a verifying server says of an uploaded key's addresses."""

    token: str
    addresses: dict[str, AddressState]


class Upload(Enum):
    """What an HKP server says of a key that it has not refused."""

    STORED = auto()
    IGNORED = auto()  # As when it has the key already.
    UNKNOWN = auto()  # It answered with a page for people.


def _json_object(reply: Reply) -> dict[str, Any] | None:
    with suppress(ValueError, RecursionError):
        if isinstance(parsed := json.loads(reply.body), dict):
            return parsed
    return None


def _armored(cert: Cert) -> str:
    return export([cert], secret=False, armor=True).decode()


@dataclass(frozen=True)
class Server:
    url: str

    @property
    def host(self) -> str:
        return host_of(self.url)


class Vks(Server):
    def fetch(self, web: Web, query: Query) -> Answer:
        if query.by is By.FINGERPRINT and len(query.text) == _V3_DIGITS:  # It holds no such keys.
            raise NotFound(self.host)
        path = {By.ADDRESS: "email", By.FINGERPRINT: "fingerprint", By.KEY_ID: "keyid"}[query.by]
        web.pace(self.url, _VKS_SECONDS_APART)
        data = web.get(f"{self.url}/vks/v1/by-{path}/{quote(query.text, safe='')}")
        return read_answer(data, self.host)

    def upload(self, web: Web, cert: Cert) -> Receipt:
        armored = _armored(cert)
        if len(armored) > _VKS_UPLOAD_SIZE:
            raise BadData(
                tr("The key is over 1 MiB, which is more than {host} takes.", host=self.host)
            )
        return self._post(web, "upload", cert.fingerprint, {"keytext": armored})

    def request_verification(
        self, web: Web, fingerprint: str, token: str, addresses: list[str], locales: list[str]
    ) -> Receipt:
        fields = {"token": token, "addresses": addresses, "locale": locales}
        return self._post(web, "request-verify", fingerprint, fields)

    def _post(self, web: Web, path: str, fingerprint: str, fields: dict[str, Any]) -> Receipt:
        content = json.dumps(fields).encode()
        reply = web.post(f"{self.url}/vks/v1/{path}", "application/json", content)
        answer = _json_object(reply) or {}
        reply.raise_for_status(str(answer.get("error", "")))
        with suppress(AttributeError, KeyError, ValueError):
            if answer["key_fpr"].upper() == fingerprint:
                states = {name: AddressState(state) for name, state in answer["status"].items()}
                return Receipt(str(answer["token"]), states)
        raise BadAnswer(tr("{host} did not confirm that it has this key.", host=self.host))


class Hkp(Server):
    """Hockeypuck serves version 6 keys only under /pks/v2, which older servers lack."""

    def fetch(self, web: Web, query: Query) -> Answer:
        answers, failures = [], []
        for get in (self._get_v1, self._get_v2):
            try:
                answers.append(read_answer(get(web, query), self.host))
            except NotFound:
                continue
            except Unavailable:
                if not answers:
                    raise
            except BadAnswer as error:
                failures.append(error)
        if not answers:
            raise failures[0] if failures else NotFound(self.host)
        certs = [cert for answer in answers for cert in answer.certs]
        revocations = [each for answer in answers for each in answer.revocations]
        return Answer(self.host, certs, revocations)

    def _get_v1(self, web: Web, query: Query) -> bytes:
        search = query.text if query.by is By.ADDRESS else f"0x{query.text}"
        fields = urlencode({"op": "get", "options": "mr", "search": search})
        return web.get(f"{self.url}/pks/lookup?{fields}")

    def _get_v2(self, web: Web, query: Query) -> bytes:
        if query.by is By.ADDRESS:
            path = f"by-identity/{quote(query.text, safe='')}"
        elif query.by is By.KEY_ID:
            path = f"by-keyid/{query.text.lower()}"
        elif len(query.text) == _V6_DIGITS:
            path = f"by-vfingerprint/06{query.text.lower()}"  # The key's version comes first.
        else:
            raise NotFound(self.host)  # Older keys are all served by version 1.
        return web.get(f"{self.url}/pks/v2/certs/{path}", absent=_NO_HKP_2)

    def upload(self, web: Web, cert: Cert) -> Upload:
        if cert.key.version == 6:
            packets = export([cert], secret=False, armor=False)
            reply = web.post(f"{self.url}/pks/v2/certs", "application/pgp-keys;armor=no", packets)
            if reply.status not in _NO_HKP_2:
                return self._outcome(reply, cert.fingerprint)
        form = urlencode({"keytext": _armored(cert), "options": "mr"}).encode()
        reply = web.post(f"{self.url}/pks/add", "application/x-www-form-urlencoded", form)
        return self._outcome(reply, cert.fingerprint)

    def _outcome(self, reply: Reply, fingerprint: str) -> Upload:
        """The status is 200 even for a key that was refused; only the report tells."""
        reply.raise_for_status()
        report = _json_object(reply)
        if report is None:
            return Upload.UNKNOWN

        def entry_under(heading: str) -> object:
            """An entry is a text or an object, by the server's age; both hold the fingerprint."""
            entries = report.get(heading)
            if not isinstance(entries, list):
                return None
            return next((each for each in entries if fingerprint in str(each).upper()), None)

        if refused := entry_under("invalid"):
            comment = refused.get("comment") if isinstance(refused, dict) else None
            reason = visible(str(comment)[:300]) if comment else tr("no reason was given")
            raise NotPublished(
                tr("{host} refused the key ({reason}).", host=self.host, reason=reason)
            )
        if entry_under("inserted") or entry_under("updated"):
            return Upload.STORED
        if entry_under("ignored"):
            return Upload.IGNORED
        raise NotPublished(
            tr(
                "{host} did not take the key. It may be too large, blocked, or of a kind that this "
                "server does not know.",
                host=self.host,
            )
        )


class KeyFile(Server):
    def fetch(self, web: Web, _query: Query) -> Answer:
        return read_answer(web.get(self.url), self.host)


def preferred(address: str) -> Hkp | KeyFile:
    """A key may name a server, or the web address of a copy of itself (RFC 9580, 5.2.3.26)."""
    parts = _split(address)
    is_file = address.lower().startswith("http") and (parts.path.strip("/") or parts.query)
    return KeyFile(parts.geturl()) if is_file else Hkp(base_url(address))

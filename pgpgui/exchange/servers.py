"""Key servers: those with the API of keys.openpgp.org (VKS), and those that speak HKP."""

import json
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import Any
from urllib.parse import SplitResult, quote, urlencode, urlsplit

from pgpgui.exchange.errors import BadAnswer, NotFound
from pgpgui.exchange.query import By, Query
from pgpgui.exchange.web import Web, host_of
from pgpgui.openpgp.errors import BadData

_SCHEMES = {"hkps": "https", "https": "https", "hkp": "http", "http": "http"}
_HKP_PORT = 11371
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
    raise BadData(f"“{text[:200]}” is not a server address like hkps://keys.example.org.")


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


@dataclass(frozen=True)
class Server:
    url: str

    @property
    def host(self) -> str:
        return host_of(self.url)


class Vks(Server):
    def fetch(self, web: Web, query: Query) -> bytes:
        if query.by is By.FINGERPRINT and len(query.text) == 32:  # It holds no PGP 2 keys.
            raise NotFound(self.host)
        path = {By.ADDRESS: "email", By.FINGERPRINT: "fingerprint", By.KEY_ID: "keyid"}[query.by]
        web.pace(self.url, _VKS_SECONDS_APART)
        return web.get(f"{self.url}/vks/v1/by-{path}/{quote(query.text, safe='')}")

    def upload(self, web: Web, fingerprint: str, armored: str) -> Receipt:
        if len(armored) > _VKS_UPLOAD_SIZE:
            raise BadData(f"The key is over 1 MiB, which is more than {self.host} takes.")
        return self._post(web, "upload", fingerprint, {"keytext": armored})

    def request_verification(
        self, web: Web, fingerprint: str, token: str, addresses: list[str], locales: list[str]
    ) -> Receipt:
        fields = {"token": token, "addresses": addresses, "locale": locales}
        return self._post(web, "request-verify", fingerprint, fields)

    def _post(self, web: Web, path: str, fingerprint: str, fields: dict[str, Any]) -> Receipt:
        content = json.dumps(fields).encode()
        reply = web.post(f"{self.url}/vks/v1/{path}", "application/json", content)
        answer: dict[str, Any] = {}
        with suppress(ValueError, TypeError, RecursionError):
            answer = dict(json.loads(reply.body))
        reply.raise_for_status(str(answer.get("error", "")))
        with suppress(AttributeError, KeyError, ValueError):
            if answer["key_fpr"].upper() == fingerprint:
                states = {name: AddressState(state) for name, state in answer["status"].items()}
                return Receipt(str(answer["token"]), states)
        raise BadAnswer(f"{self.host} did not confirm that it has this key.")


class Hkp(Server):
    def fetch(self, web: Web, query: Query) -> bytes:
        search = query.text if query.by is By.ADDRESS else f"0x{query.text}"
        fields = urlencode({"op": "get", "options": "mr", "search": search})
        return web.get(f"{self.url}/pks/lookup?{fields}")

    def upload(self, web: Web, armored: str) -> None:
        content = urlencode({"keytext": armored}).encode()
        reply = web.post(f"{self.url}/pks/add", "application/x-www-form-urlencoded", content)
        reply.raise_for_status()


class KeyFile(Server):
    def fetch(self, web: Web, _query: Query) -> bytes:
        return web.get(self.url)


def preferred(address: str) -> Hkp | KeyFile:
    """A key may name a server, or the web address of a copy of itself (RFC 9580, 5.2.3.26)."""
    parts = _split(address)
    is_file = address.lower().startswith("http") and (parts.path.strip("/") or parts.query)
    return KeyFile(parts.geturl()) if is_file else Hkp(base_url(address))

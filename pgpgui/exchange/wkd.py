"""Web Key Directory (draft-koch-openpgp-webkey-service, section 3.1)."""

import base64
import hashlib
import re
from dataclasses import dataclass
from urllib.parse import quote

from pgpgui.exchange.answers import Answer, read_answer
from pgpgui.exchange.errors import NoSuchHost
from pgpgui.exchange.query import Query, folded
from pgpgui.exchange.web import Web

_Z_BASE_32 = bytes.maketrans(
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", b"ybndrfg8ejkmcpqxot1uwisza345h769"
)
# No port, path or numeric address can hide in a name of this form.
_HOST_NAME = re.compile(r"([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]*")


def domain_of(address: str) -> str | None:
    """In ASCII; None where the address has no domain that could hold a directory."""
    domain = folded(address.rpartition("@")[2])
    if not domain.isascii():
        import idna

        try:
            domain = idna.encode(domain, uts46=True).decode()
        except UnicodeError:
            return None
    return domain if len(domain) < 240 and _HOST_NAME.fullmatch(domain) else None


def file_name(address: str) -> str:
    local_part = folded(address.rpartition("@")[0]).encode()
    digest = hashlib.sha1(local_part, usedforsecurity=False).digest()
    return base64.b32encode(digest).translate(_Z_BASE_32).decode()


@dataclass(frozen=True)
class Directory:
    host: str  # As `domain_of` gives it.

    def fetch(self, web: Web, query: Query) -> Answer:
        local_part = quote(query.text.rpartition("@")[0], safe="")
        domain, tail = self.host, f"hu/{file_name(query.text)}?l={local_part}"
        try:
            data = web.get(f"https://openpgpkey.{domain}/.well-known/openpgpkey/{domain}/{tail}")
        except NoSuchHost:  # The draft allows the direct method after no other failure.
            data = web.get(f"https://{domain}/.well-known/openpgpkey/{tail}")
        return read_answer(data, domain)

"""Finding what is left in a keyring that cannot be opened. The file is only ever read."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets.framing import Tag, read_packets
from pgpgui.openpgp.streams import Source
from pgpgui.store import pages
from pgpgui.store.database import checksum

SET_ASIDE = "damaged-keyring-{}.sqlite"
_FINGERPRINT = re.compile(r"[0-9A-F]{32,64}")
_MAX_RETRIED = 200  # Packets. A key that cannot be read is tried again with one fewer each time.
_NAME = re.compile(r"[a-z][\w.-]*")


@dataclass
class Salvage:
    certs: list[Cert] = field(default_factory=list)  # Whole; those with a secret first.
    doubtful: list[Cert] = field(default_factory=list)  # Secret keys that fail their checksum.
    lost: list[str] = field(default_factory=list)  # Fingerprints that are known to have been here.
    marks: dict[str, dict[str, Any]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)


def set_aside_in(home: Path) -> list[Path]:
    return sorted(home.glob(SET_ASIDE.format("*")))


def _readable_part(data: bytes) -> Cert | None:
    """The packets before the damage, so that a bad signature does not cost the secret."""
    packets = []
    with suppress(PgpError):
        for packet in read_packets(Source([data])):
            packets.append(packet)
    while packets and packets[0].tag in (Tag.SECRET_KEY, Tag.PUBLIC_KEY):
        with suppress(PgpError):
            return read_cert(b"".join(map(bytes, packets)))
        packets = packets[: min(len(packets) - 1, _MAX_RETRIED)]
    return None


def salvage(file: bytes, *, is_newer: bool, check: Callable[[], object]) -> Salvage:
    """Of a newer format only keys are taken, from any column; its other rows may mean anything."""
    found, named = Salvage(), set()
    for row in pages.rows(file):
        check()
        match row:
            case _ if is_newer:
                blobs = (each for each in row if isinstance(each, bytes))
                found.certs += filter(None, map(_readable_part, blobs))
            case [str(name), int(), int(stated), bytes(), bytes(packets)]:
                named.add(name)
                cert = _readable_part(packets)
                if cert and checksum(name, packets) == stated:
                    found.certs.append(cert)
                elif cert and cert.has_secret:
                    found.doubtful.append(cert)
            case [str(name), str(mark), str(value)] if _FINGERPRINT.fullmatch(name):
                named.add(name)
                with suppress(ValueError):
                    found.marks.setdefault(name, {})[mark] = json.loads(value)
            case [str(name), str(value)] if _NAME.fullmatch(name):
                with suppress(ValueError):
                    found.settings[name] = json.loads(value)
            case [str(name), *_]:  # Derived rows still tell which keys there were.
                named.add(name)
    found.certs = sorted(merge_all(found.certs), key=lambda cert: not cert.has_secret)
    whole = {cert.fingerprint for cert in found.certs}
    found.marks = {name: each for name, each in found.marks.items() if name in whole}
    found.lost = sorted(filter(_FINGERPRINT.fullmatch, named - whole))
    return found

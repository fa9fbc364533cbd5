"""What a signature can state besides its content: an expiry, a policy and notations."""

import re
from dataclasses import dataclass

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.errors import CannotSign
from pgpgui.openpgp.packets import subpackets as sub

_NOTATION = re.compile(r"(?P<name>[^\s@=]+@[^\s@=]+)\s*=\s*(?P<value>.*)")  # Section 5.2.3.24.
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[!-~]+")
_LONGEST = 4000  # Octets in all. GnuPG refuses a hashed area of over 10,000 octets.
_MOST_NOTATIONS = 20


@dataclass(frozen=True)
class Terms:
    expires: int | None = None
    policy_url: str = ""
    notations: tuple[str, ...] = ()  # Each as "name@example.org=value".

    def subpackets(self, now: int) -> tuple[sub.Subpacket, ...]:
        """Raises where one of them cannot be written."""
        size = len("".join((self.policy_url, *self.notations)).encode(errors="replace"))
        if size > _LONGEST or len(self.notations) > _MOST_NOTATIONS:
            raise CannotSign(
                tr_count(
                    "A signature has room for {count} notation, and {size} bytes of text in all.",
                    "A signature has room for {count} notations, and {size} bytes of text in all.",
                    _MOST_NOTATIONS,
                    size=_LONGEST,
                )
            )
        made = []
        if self.expires is not None:
            if self.expires <= now:
                raise CannotSign(
                    tr("The signature would have expired already; choose a later day.")
                )
            made.append(sub.LIFETIME(self.expires - now, critical=True))  # Section 5.2.3.18.
        if self.policy_url:
            if not _URL.fullmatch(self.policy_url):
                raise CannotSign(tr("Write the policy's address as https://example.org/policy."))
            made.append(sub.POLICY_URL(self.policy_url))
        return (*made, *map(_notation, self.notations))


NO_TERMS = Terms()


def _notation(line: str) -> sub.Subpacket:
    parts = _NOTATION.fullmatch(line)
    if not parts or not parts["name"].isprintable():
        raise CannotSign(tr("Write each notation on a line of its own, as name@example.org=value."))
    return sub.NOTATION(sub.Notation(parts["name"], parts["value"].encode(errors="replace")))

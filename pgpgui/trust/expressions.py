"""The regular expressions that limit a trust signature (RFC 9580 sections 5.2.3.22 and 8).

They come from strangers, so they are translated for RE2, which matches in linear time.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import Signature

_DOMAIN = re.compile(r"[^\W_][\w-]*(\.[^\W_][\w-]*)*")
_BEFORE_DOMAIN, _AFTER_DOMAIN = "<[^>]+[@.]", ">$"
# Bounds on the work of matching. What is past them matches nothing.
_MAX_EXPRESSIONS = 64
_MAX_EXPRESSIONS_SIZE = 2048  # Octets, in all of one signature's expressions.
_MAX_USER_ID_SIZE = 2048  # Characters.


def for_domain(domain: str) -> str:
    """Addresses at `domain` or below it, in the only form that GnuPG follows."""
    domain = domain.strip().lower().removeprefix("@")
    if not _DOMAIN.fullmatch(domain):
        raise BadData(tr("The domain should look like example.org."))
    return _BEFORE_DOMAIN + domain.replace(".", r"\.") + _AFTER_DOMAIN


def domain_of(expression: str) -> str | None:
    """The reverse of `for_domain`; None for any other expression."""
    inner = expression.removeprefix(_BEFORE_DOMAIN).removesuffix(_AFTER_DOMAIN)
    domain = inner.replace(r"\.", ".")
    return domain if _DOMAIN.fullmatch(domain) and for_domain(domain) == expression else None


def expressions_in(signature: Signature) -> tuple[str, ...] | None:
    """None where it sets no limit. Unreadable ones are left out, but the limit remains.

    Section 5.2.3.22 would ignore a subpacket that lacks its NUL and is not critical. That would
    make its holder an introducer for everyone, which the signer did not mean.
    """
    bodies = [each.data for each in signature.hashed if each.type == sub.EXPRESSION.type]
    if not bodies:
        return None
    found, size = [], 0
    for body in list(dict.fromkeys(bodies))[:_MAX_EXPRESSIONS]:
        size += len(body)
        if size > _MAX_EXPRESSIONS_SIZE:
            break
        text, terminator, excess = body.partition(b"\0")
        if terminator and not excess:
            with suppress(UnicodeDecodeError):
                found.append(text.decode())
    return tuple(sorted(found))


class Scope:
    """The user IDs in which any of these expressions matches. A malformed one matches nothing."""

    def __init__(self, expressions: tuple[str, ...]) -> None:
        self._expressions = expressions
        self._answers: dict[str, bool] = {}

    def covers(self, user_id: str) -> bool:
        if len(user_id) > _MAX_USER_ID_SIZE:
            return False
        if user_id not in self._answers:
            self._answers[user_id] = any(search(user_id) for search in self._searches)
        return self._answers[user_id]

    @cached_property
    def _searches(self) -> list[Callable[[str], object]]:
        return [search for search in map(_compiled, self._expressions) if search]


def _compiled(expression: str) -> Callable[[str], object] | None:
    import re2

    options = re2.Options()
    options.dot_nl = options.never_capture = True
    options.log_errors = False
    try:
        search: Callable[[str], object] = re2.compile(_translated(expression), options).search
    except (ValueError, re2.error):
        return None
    return search


def _literal(character: str) -> str:
    """By number, so that nothing takes on one of the meanings that only RE2 has."""
    return f"\\x{{{ord(character):x}}}"


def _translated(expression: str) -> str:
    pieces, follows_atom = [], False
    characters = iter(expression)
    for character in characters:
        if character in "*+?" and not follows_atom:
            raise ValueError("nothing to repeat")
        follows_atom = character not in "*+?(|"
        if character == "\\":
            pieces.append(_literal(_next(characters)))
        elif character == "[":
            pieces.append(_range(characters))
        elif character in "^$":
            pieces.append(f"({character})")
        else:
            pieces.append(character if character in "*+?()|." else _literal(character))
    return "".join(pieces)


def _next(characters: Iterator[str]) -> str:
    character = next(characters, None)
    if character is None:
        raise ValueError("the expression breaks off")
    return character


def _range(characters: Iterator[str]) -> str:
    """After its opening bracket. A backslash is an ordinary character here."""
    first = _next(characters)
    is_negated = first == "^"
    members = [_next(characters) if is_negated else first]
    while (character := _next(characters)) != "]":
        members.append(character)
    text = "[^" if is_negated else "["
    at = 0
    while at < len(members):
        is_span = at + 2 < len(members) and members[at + 1] == "-"
        if is_span:
            text += f"{_literal(members[at])}-{_literal(members[at + 2])}"
            at += 3
        else:
            text += _literal(members[at])
            at += 1
    return text + "]"

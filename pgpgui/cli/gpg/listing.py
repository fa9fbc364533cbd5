"""Listing keys and groups, for people or in GnuPG's colon format."""

from collections.abc import Iterator

from pgpgui.cli import console
from pgpgui.cli.gpg.call import Call, escaped
from pgpgui.language import tr
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.text import day, hexadecimal, visible
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.programs import naming
from pgpgui.store.fields import DISABLED, GROUPS, OWNER_TRUST

_FAILURE = 2
_USES = {
    "e": KeyFlags.ENCRYPT,
    "s": KeyFlags.SIGN,
    "c": KeyFlags.CERTIFY,
    "a": KeyFlags.AUTHENTICATE,
}
# By the last word of our name: GnuPG's name, and the size that it gives.
_CURVES = {
    "Ed25519": ("ed25519", 255),
    "Curve25519": ("cv25519", 255),
    "X25519": ("cv25519", 255),
    "Ed448": ("ed448", 448),
    "X448": ("cv448", 448),
    "secp256k1": ("secp256k1", 256),
    **{f"P-{bits}": (f"nistp{bits}", bits) for bits in (256, 384, 521)},
    **{f"brainpoolP{bits}r1": (f"brainpoolP{bits}r1", bits) for bits in (256, 384, 512)},
}


def _record(kind: str, fields: dict[int, object], length: int) -> str:
    """`fields` are numbered as in GnuPG's documentation, where the kind is the first."""
    values = (str(fields.get(number) or "") for number in range(2, length + 1))
    return ":".join((kind, *(escaped(each, ":\\", "\\x{:02x}") for each in values), ""))


def _letter(level: str) -> str:
    """Of a status, a validity or an owner's trust."""
    return "-" if level == "unknown" else level[:1]


def _standing(view: CertView, own: Status, validity: str) -> str:
    """What is wrong with the primary key is wrong with all its parts."""
    statuses = view.status, own
    wrong = (each for each in (Status.INVALID, Status.REVOKED, Status.EXPIRED) if each in statuses)
    return next(wrong, validity)


def _uses(key: KeyState) -> str:
    return "".join(letter for letter, flag in _USES.items() if key.flags & flag)


def _key_record(entry: Entry, view: CertView, key: KeyState, secret: bool) -> str:
    public, uses = key.public, _uses(key)
    curve, bits = _CURVES.get(public.material.name.split()[-1], ("", public.material.modulus_bits))
    if key.is_primary:
        usable = "".join(_uses(each) for each in view.keys if each.status == Status.VALID)
        uses += "".join(e.upper() for e in _USES if e in usable and view.status == Status.VALID)
        uses += "D" if entry.mark(DISABLED) else ""
    fields: dict[int, object] = {
        2: _letter(_standing(view, key.status, naming.Match.whole(entry).validity)),
        3: bits,
        4: public.algorithm,
        5: hexadecimal(public.key_id),
        6: public.created,
        7: key.expires,
        9: key.is_primary and _letter(entry.mark(OWNER_TRUST)),
        12: uses,
        15: secret and _secret_mark(key),
        17: curve,
    }
    return _record(_kind(key, secret), fields, 20 if key.is_primary else 18)


def _kind(key: KeyState, secret: bool) -> str:
    return ("sec" if secret else "pub") if key.is_primary else ("ssb" if secret else "sub")


def _secret_mark(key: KeyState) -> str:
    if key.secret and key.is_on_card:  # GnuPG's stub ends with the card's number.
        return hexadecimal(key.secret.tail.partition(b"GNU\2")[2][1:]) or "#"
    return "+" if key.has_real_secret else "#"


def _colon_lines(entry: Entry, view: CertView, secret: bool) -> Iterator[str]:
    for key in view.keys:
        yield _key_record(entry, view, key, secret)
        yield _record("fpr", {10: key.public.hex}, 10)
        for name in view.user_ids if key.is_primary else ():
            standing = _letter(_standing(view, name.status, entry.validity(name.text)))
            signed = name.binding if name.status != Status.REVOKED else None
            dates = {6: signed.created, 7: signed.expires} if signed else {}
            yield _record("uid", {2: standing, **dates, 10: name.text}, 20)


def _plain_lines(entry: Entry, view: CertView, secret: bool) -> Iterator[str]:
    """In English: scripts pick gpg's layout apart."""
    for key in view.keys:
        public = key.public
        mark = " " if key.has_real_secret or not secret else ">" if key.is_on_card else "#"
        kind = _kind(key, secret) + mark
        line = f"{kind}  {public.material.name}/{hexadecimal(public.key_id)} {day(public.created)}"
        line += f" [{_uses(key).upper()}]"
        if key.status != Status.VALID:
            line += f" [{key.status}]"
        elif key.expires:
            line += f" [expires: {day(key.expires)}]"
        yield line
        yield f"      {public.hex}"
        for name in view.user_ids if key.is_primary else ():
            standing = _standing(view, name.status, entry.validity(name.text))
            yield f"uid   [{standing:>8}] {visible(name.text)}"
    yield ""


def list_keys(call: Call) -> int:
    secret, names = "list-secret-keys" in call.options, call.options.arguments
    entries = call.listing.own if secret else list(call.listing.entries.values())
    found = {name: naming.fitting(entries, name) for name in names}
    chosen = {match.entry.fingerprint for matches in found.values() for match in matches}
    lines = _colon_lines if "with-colons" in call.options else _plain_lines
    for entry in entries:
        if not names or entry.fingerprint in chosen:
            view = call.context.view(entry.fingerprint)
            console.write_text("".join(f"{line}\n" for line in lines(entry, view, secret)))
    for name in names:
        if not found[name]:
            call.say(tr("No key here fits “{name}”.", name=name))
    return 0 if all(found.values()) else _FAILURE


def list_groups(call: Call) -> None:
    """All of the configuration that pass asks for."""
    if "with-colons" not in call.options or set(call.options.arguments) - {"group"}:
        raise console.UsageError(tr("The option --list-config lists only groups, --with-colons."))
    for name, members in call.listing.setting(GROUPS).items():
        line = _record("cfg", {2: "group", 3: name, 4: ";".join(members)}, 4)
        console.write_text(line.removesuffix(":") + "\n")

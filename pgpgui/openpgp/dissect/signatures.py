"""The fields and subpackets of signatures (sections 5.2 and 5.4)."""

from collections.abc import Callable

from pgpgui.language import later, listed, tr, tr_as
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.fields import Reader, Role, as_hex, as_text
from pgpgui.openpgp.dissect.numbers import SIGNATURES, Part, read_numbers
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.text import day, grouped, hexadecimal

_SUBPACKETS = 1000  # The most that are shown of one area.
_LISTED = 64  # The most octets that are shown of a list of preferences.
_MAX_NESTING = 2  # Of embedded signatures.
_CRITICAL = 0x80  # In a subpacket's type (section 5.2.3.7).
_PRIVATE_TYPES = range(100, 111)
_COMPLETE_TRUST = 120  # Section 5.2.3.21.
_SENSITIVE = 0x40  # In a revocation key's class (section 5.2.3.23).
_HUMAN_READABLE = 0x80000000  # In a notation's flags (section 5.2.3.24).
_KEY_FLAGS = {
    # Translators: what a key may do. A "split" or "shared" key is held by several people.
    0x01: later("certify"),
    0x02: later("sign"),
    0x04: later("encrypt communications"),
    0x08: later("encrypt storage"),
    0x10: later("split"),
    0x20: later("authenticate"),
    0x80: later("shared"),
    0x400: later("additional decryption"),
    0x800: later("timestamping"),
}
_FEATURES = {1: "SEIPD v1", 2: "OCB (LibrePGP)", 4: later("v5 keys (LibrePGP)"), 8: "SEIPD v2"}
_REASONS = {
    0: later("none given"),
    1: later("superseded"),
    2: later("compromised"),
    3: later("retired"),
    32: later("user ID invalid"),
}


def as_fingerprint(data: bytes) -> str:
    return grouped(hexadecimal(data)) if 0 < len(data) <= 32 else as_hex(data)


def _number(size: int, show: names.Show) -> Part:
    return lambda reader: reader.number(tr("Value"), size, show)


def _whole(show: Callable[[bytes], str]) -> Part:
    return lambda reader: reader.rest(tr("Value"), show)


def _each(show: names.Show) -> Part:
    def show_all(data: bytes) -> str:
        shown = [show(number) for number in data[:_LISTED]]
        if len(data) > _LISTED:
            shown.append("…")
        return listed(shown) or names.none()

    return _whole(show_all)


def _suites(data: bytes) -> str:
    pairs = zip(data[:_LISTED:2], data[1:_LISTED:2], strict=False)
    suites = (
        tr("{cipher} with {mode}", cipher=names.cipher(a), mode=names.mode(b)) for a, b in pairs
    )
    return listed(suites) or names.none()


def _trust(reader: Reader) -> None:
    def show_amount(amount: int) -> str:
        if amount >= _COMPLETE_TRUST:
            return tr("amount {amount} (complete)", amount=amount)
        return tr("amount {amount} (partial)", amount=amount)

    reader.number(tr("Depth"), 1, lambda depth: tr("depth {depth}", depth=depth))
    reader.number(tr_as("of trust", "Amount"), 1, show_amount)


def _revoker(reader: Reader) -> None:
    def show_class(octet: int) -> str:
        number = f"0x{octet:02X}"
        return tr("{number}, sensitive", number=number) if octet & _SENSITIVE else number

    reader.number(tr("Class"), 1, show_class)
    reader.number(tr("Algorithm"), 1, names.algorithm)
    reader.rest(tr("Fingerprint"), as_fingerprint)


def _notation(reader: Reader) -> str:
    flags = reader.number(
        tr("Flags"), 4, lambda bits: tr("text") if bits & _HUMAN_READABLE else tr("binary")
    )
    show_value = as_text if flags & _HUMAN_READABLE else as_hex
    name_size = reader.number(tr("Name length"), 2)
    value_size = reader.number(tr("Value length"), 2)
    name = reader.octets(tr_as("of a notation", "Name"), name_size, as_text)
    value = reader.octets(tr("Value"), value_size, show_value)
    return f"{as_text(name)} = {show_value(value)}"


def _reason(reader: Reader) -> None:
    reader.number(tr("Code"), 1, names.one_of(_REASONS))
    reader.rest(tr("Text"), as_text)


def _target(reader: Reader) -> None:
    reader.number(tr("Algorithm"), 1, names.algorithm)
    reader.number(tr("Hash algorithm"), 1, names.hash_)
    reader.rest(tr("Hash"))


def _fingerprint(reader: Reader) -> str:
    reader.number(tr("Key version"))
    return as_fingerprint(reader.rest(tr("Fingerprint"), as_fingerprint))


_YES_OR_NO = _number(1, lambda flag: tr("yes") if flag else tr("no"))
_PARTS: dict[int, Part] = {
    sub.CREATED.type: _number(4, names.time),
    sub.LIFETIME.type: _number(4, names.duration),
    sub.EXPORTABLE.type: _YES_OR_NO,
    sub.TRUST.type: _trust,
    sub.EXPRESSION.type: _whole(lambda data: as_text(data.removesuffix(b"\0"))),
    sub.REVOCABLE.type: _YES_OR_NO,
    sub.KEY_LIFETIME.type: _number(4, names.duration),
    sub.ADDITIONAL_KEY.type: _revoker,
    sub.CIPHERS.type: _each(names.cipher),
    sub.REVOKER.type: _revoker,
    sub.NOTATION.type: _notation,
    sub.HASHES.type: _each(names.hash_),
    sub.COMPRESSIONS.type: _each(names.compression),
    sub.SERVER_PREFERENCES.type: _whole(names.bits({0x80: later("no-modify")})),
    sub.KEY_SERVER.type: _whole(as_text),
    sub.PRIMARY_USER_ID.type: _YES_OR_NO,
    sub.POLICY_URL.type: _whole(as_text),
    sub.KEY_FLAGS.type: _whole(names.bits(_KEY_FLAGS)),
    sub.SIGNERS_USER_ID.type: _whole(as_text),
    sub.REASON.type: _reason,
    sub.FEATURES.type: _whole(names.bits(_FEATURES)),
    sub.TARGET.type: _target,
    sub.ISSUER.type: _fingerprint,
    sub.LIBREPGP_MODES.type: _each(names.mode),
    sub.INTENDED_RECIPIENT.type: _fingerprint,
    sub.AEAD_SUITES.type: _whole(_suites),
}


def _length_size(first: int) -> int:
    """How many octets a subpacket's length has, by the first of them (section 5.2.3.7)."""
    if first < 192:
        return 1
    return 2 if first < 255 else 5


def _show_type(octet: int) -> str:
    return tr("{type}, critical", type=octet & ~_CRITICAL) if octet & _CRITICAL else str(octet)


def _length(data: bytes) -> int:
    if len(data) == 2:
        return ((data[0] - 192) << 8) + data[1] + 192
    return int.from_bytes(data[-4:])


def each_subpacket(reader: Reader, read: Callable[[int], tuple[str, str]]) -> int:
    """`read` gets the type, and returns a name and a summary. Returns how many there were."""
    count = 0
    while reader.left and count < _SUBPACKETS:
        count += 1
        with reader.group(tr("Subpacket")) as group:
            size = _length_size(reader.data[reader.at])
            length = _length(reader.octets(tr("Length"), size, lambda data: str(_length(data))))
            with reader.within(tr("Subpacket"), length):
                octet = reader.number(tr("Type"), 1, _show_type)
                group.name, group.value = read(octet & ~_CRITICAL)
                if octet & _CRITICAL:
                    group.name = tr("{subpacket} (critical)", subpacket=group.name)
    reader.unexplained(tr("Further subpackets"))
    return count


def _area(reader: Reader, version: int, role: Role, nesting: int) -> None:
    def read(type_: int) -> tuple[str, str]:
        kind = sub.KINDS.get(type_)
        if type_ == sub.EMBEDDED.type and nesting < _MAX_NESTING:
            summary: object = _signature(reader, nesting + 1)
        else:
            summary = _PARTS.get(type_, _whole(as_hex))(reader)
        if not isinstance(summary, str):
            after_length_and_type = reader.fields[2:]
            summary = listed(each.value for each in after_length_and_type)
        if kind:
            return tr(kind.name), summary
        if type_ in _PRIVATE_TYPES:
            return tr("Private subpacket {type}", type=type_), summary
        return tr("Unknown subpacket {type}", type=type_), summary

    is_hashed = role is Role.HASHED
    with reader.group(
        tr("Hashed subpackets") if is_hashed else tr("Unhashed subpackets"), role
    ) as group:
        group.value = tr("signed") if is_hashed else tr("not signed: anyone can change them")
        with reader.within(group.name, reader.number(tr("Length"), 4 if version == 6 else 2)):
            if not each_subpacket(reader, read):
                group.value = names.none()


def _signature(reader: Reader, nesting: int) -> str:
    parsed = Signature.parse(Packet(Tag.SIGNATURE, reader.ahead()))
    version = reader.number(tr("Version"))
    if version in (2, 3):
        with reader.group(tr("Hashed fields"), Role.HASHED) as group:
            group.value = tr("signed")
            if reader.number(tr("Length")) != 5:
                raise BadData(tr("The hashed fields must be 5 octets long."))
            reader.number(tr("Type"), 1, names.signature_type)
            reader.number(tr("Created"), 4, names.time)
        reader.octets(tr("Issuer key ID"), 8)
    elif version in (4, 5, 6):
        reader.number(tr("Type"), 1, names.signature_type)
    else:
        reader.unexplained(tr("Fields of this version"))
        return tr("version {version}", version=version)
    algorithm = reader.number(tr("Algorithm"), 1, names.algorithm)
    reader.number(tr("Hash algorithm"), 1, names.hash_)
    if version >= 4:
        _area(reader, version, Role.HASHED, nesting)
        _area(reader, version, Role.UNHASHED, nesting)
    reader.octets(tr("Start of the hash"), 2)
    if version == 6:
        reader.counted(tr("Salt"))
    read_numbers(reader, SIGNATURES, algorithm)
    if parsed.unreadable:
        return ""
    kind = tr(names.SIGNATURE_TYPES.get(parsed.type, "")) or tr("Unknown type")
    if parsed.issuers:
        # Translators: such as "Key revocation by 0123456789ABCDEF".
        kind = tr(
            "{signature_type} by {key_id}",
            signature_type=kind,
            key_id=hexadecimal(parsed.issuer_ids[0]),
        )
    return listed((kind, day(parsed.created)))


def signature(reader: Reader) -> None:
    reader.summary = _signature(reader, 0)


def one_pass(reader: Reader) -> None:
    version = reader.number(tr("Version"))
    if version not in (3, 5, 6):
        reader.unexplained(tr("Fields of this version"))
        return
    reader.number(tr("Type"), 1, names.signature_type)
    reader.number(tr("Hash algorithm"), 1, names.hash_)
    reader.number(tr("Algorithm"), 1, names.algorithm)
    if version == 6:
        reader.counted(tr("Salt"))
    if version == 3:
        issuer = reader.octets(tr("Issuer key ID"), 8)
    else:
        issuer = reader.octets(tr("Issuer fingerprint"), 32)
    reader.number(tr("Last of its group"), 1, lambda flag: tr("yes") if flag else tr("no"))
    reader.summary = tr("by {key_id}", key_id=hexadecimal(issuer[:8]))

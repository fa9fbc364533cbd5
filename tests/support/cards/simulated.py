"""A simulated OpenPGP card, which shares no code with the product.

Its answers follow GnuPG's scd/app-openpgp.c and Nitrokey's opcard-rs; the oddities of the
YubiKey follow what Yubico's yubikit works around, and those of Gnuk its src/openpgp-do.c.
tests/cards/test_gnupg.py has scdaemon judge it.
"""

import os
from dataclasses import dataclass

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa, utils, x25519
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

RSA_2048 = bytes.fromhex("010800002000")
ED25519, X25519 = bytes.fromhex("162b06010401da470f01"), bytes.fromhex("122b060104019755010501")
CURVES = {
    bytes.fromhex("2a8648ce3d030107"): ec.SECP256R1(),
    bytes.fromhex("2b81040022"): ec.SECP384R1(),
    bytes.fromhex("2b81040023"): ec.SECP521R1(),
    bytes.fromhex("2b2403030208010107"): ec.BrainpoolP256R1(),
    bytes.fromhex("2b240303020801010b"): ec.BrainpoolP384R1(),
    bytes.fromhex("2b240303020801010d"): ec.BrainpoolP512R1(),
}
SLOTS = {0xB6: 0, 0xB8: 1, 0xA4: 2}
PIN, ADMIN = "123456", "12345678"
_PREHASHED = {32: hashes.SHA256(), 48: hashes.SHA384(), 64: hashes.SHA512()}


@dataclass(frozen=True)
class Model:
    maker: int
    version: bytes = b"\3\4"
    takes_extended: bool = True
    has_curves: bool = True
    rsa_form: int = 0
    needs_point: bool = False  # In an import. Such a card also insists on the digest's length.
    wrong_pin: int = 0x63C0
    forgets_touch: bool = False
    forgets_admin: bool = False  # When a slot gets another algorithm.
    forgets_pin: bool = False  # With each new key, along with the reset code.
    life_cycle: int = 5
    terminated: int = 0x6285
    firmware: bytes = b""


YUBIKEY = Model(0x0006, wrong_pin=0x6982, forgets_touch=True, firmware=b"\5\4\3")
GNUK = Model(0xFFFE, b"\2\0", takes_extended=False, wrong_pin=0x6982, forgets_pin=True)
NITROKEY = Model(0x000F, needs_point=True, forgets_admin=True)
VERSION_2 = Model(0x0005, b"\2\0", takes_extended=False, has_curves=False, rsa_form=3)


class Status(Exception):
    pass


def require(condition, status):
    if not condition:
        raise Status(status)


def tlv(tag, value):
    size = len(value)
    length = [size] if size < 128 else [0x81, size] if size < 256 else [0x82, *size.to_bytes(2)]
    return tag.to_bytes(1 + (tag > 255)) + bytes(length) + value


def headers(data, *, with_values=True):
    found = {}
    while data:
        at = 2 if data[0] & 31 == 31 else 1
        tag, size, extra = int.from_bytes(data[:at]), data[at], max(0, data[at] - 128)
        size = int.from_bytes(data[at + 1 : at + 1 + extra]) if extra else size
        data = data[at + 1 + extra :]
        found[tag], data = (data[:size], data[size:]) if with_values else (size, data)
    return found


class SimulatedCard:
    def __init__(self, model=YUBIKEY):
        self.model, self.serial = model, os.urandom(4)
        self.presented = []  # Every PIN that was sent, as it arrived.
        self.touch = lambda: True  # Whether the user touches it in time.
        self.before = lambda _instruction: None
        self.erase()
        self.reset()

    def erase(self):
        self.pins = {0x81: PIN.encode(), 0x82: None, 0x83: ADMIN.encode()}  # 0x82: the reset code.
        self.tries = {0x81: 3, 0x82: 0, 0x83: 3}
        self.keys, self.signatures, self.is_terminated = [None] * 3, 0, False
        self.data = {0x5B: b"", 0x5F50: b"", 0x5E: b""}
        for slot in range(3):
            self.data[0xC1 + slot] = RSA_2048[:5] + bytes([self.model.rsa_form])
            self.data |= {0xC7 + slot: bytes(20), 0xCE + slot: bytes(4)}
            if self.model.has_curves:
                self.data |= {0xD6 + slot: b"\0\x20", 0xF9: tlv(0x81, b"\0")}

    def reset(self):
        self.verified, self._chain, self._rest = set(), b"", b""

    def get_atr(self):
        return bytes.fromhex("3bda18ff81b1fe751f030031f573c001600090001c")

    def process_apdu(self, apdu):
        try:
            return self._answer(apdu)
        except Status as status:
            return status.args[0].to_bytes(2)

    def _answer(self, apdu):
        (kind, instruction, p1, p2), body, most = apdu[:4], apdu[4:], 256
        if len(body) >= 3 and body[0] == 0:
            require(self.model.takes_extended, 0x6700)
            size = int.from_bytes(body[1:3]) if len(body) > 3 else 0
            data, most = body[3 : 3 + size], int.from_bytes(body[3 + size :] or body[1:3]) or 4096
        else:
            data = body[1 : 1 + body[0]] if len(body) > 1 else b""
        if kind == 0x10:
            self._chain += data
            return b"\x90\0"
        data, self._chain = self._chain + data, b""
        if instruction != 0xC0:
            self.before(instruction)
            require(not self.is_terminated or instruction == 0x44, self.model.terminated)
            command = getattr(self, f"_do_{instruction:02x}", None)
            require(command, 0x6D00)
            self._rest = command(p1 << 8 | p2, data) or b""
        piece, self._rest = self._rest[:most], self._rest[most:]
        return piece + (bytes([0x61, min(len(self._rest), 256) % 256]) if self._rest else b"\x90\0")

    def _do_a4(self, _, name):
        require(name.startswith(bytes.fromhex("D27600012401")), 0x6A82)

    def _do_f1(self, *_):
        require(self.model.firmware, 0x6D00)
        return self.model.firmware

    # Data objects

    def _offered(self, slot):
        sizes = (2048, 3072, 4096) if self.model.has_curves else (2048,)
        found = [b"\1" + n.to_bytes(2) + bytes([0, 32, self.model.rsa_form]) for n in sizes]
        if self.model.has_curves:
            use, ending = b"\x12" if slot == 1 else b"\x13", b"\xff" * self.model.needs_point
            curves = [use + oid for oid in CURVES] + [X25519 if slot == 1 else ED25519]
            found += [each + ending for each in curves]
        return found

    def _objects(self):
        model, data, is_new = self.model, self.data, self.model.has_curves
        capabilities = 0x80 | 0x40 * model.takes_extended
        found = {
            0x4F: bytes.fromhex("D27600012401") + model.version + model.maker.to_bytes(2),
            0x5F52: bytes([0, 0x31, 0xC5, 0x73, 0xC0, 1, capabilities, model.life_cycle, 0x90, 0]),
            0xC0: bytes([0x75 if is_new else 0x70, 0, 0, 255, 8, 0, 0, 255, 0, 0]),
            0xC4: bytes([0, 127, 127, 127, *self.tries.values()]),
            0xC5: b"".join(data[0xC7 + slot] for slot in range(3)),
            0xC6: bytes(60),
            0xCD: b"".join(data[0xCE + slot] for slot in range(3)),
            **data,
        }
        found[0x4F] += self.serial + bytes(2)
        inner = [0xC0, 0xC1, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6, 0xCD]
        if is_new:
            found[0xDE] = bytes(n for at, key in enumerate(self.keys) for n in (at + 1, bool(key)))
            listed = (tlv(0xC1 + at, each) for at in range(3) for each in self._offered(at))
            found[0xFA] = tlv(0xFA, b"".join(listed))
            inner += [0xDE, 0xD6, 0xD7, 0xD8]
        application = tlv(0x4F, found[0x4F]) + tlv(0x5F52, found[0x5F52])
        templates = {
            0x6E: application + tlv(0x73, b"".join(tlv(tag, found[tag]) for tag in inner)),
            0x65: tlv(0x5B, data[0x5B]),
            0x7A: tlv(0x93, self.signatures.to_bytes(3)),
        }
        wraps = model is not VERSION_2  # Older cards leave out the template's own tag.
        return found | {tag: tlv(tag, each) if wraps else each for tag, each in templates.items()}

    def _do_ca(self, tag, _):
        require(tag in self._objects(), 0x6A88)
        return self._objects()[tag]

    def _do_da(self, tag, value):
        require(0x83 in self.verified, 0x6982)
        if tag == 0xD3:
            self.pins[0x82], self.tries[0x82] = value, 3
            return
        require(tag in self.data, 0x6A88)
        if 0xC1 <= tag <= 0xC3:
            fitting = [
                e for e in self._offered(tag - 0xC1) if value in (e, e.removesuffix(b"\xff"))
            ]
            require(fitting, 0x6A80)
            value, self.keys[tag - 0xC1] = fitting[0], None
            if self.model.forgets_admin:
                self.verified.clear()
        if tag == 0xF9:
            settings = headers(value)
            self.pins |= {0x81: settings[0x87], 0x83: settings[0x88]}
        self.data[tag] = value

    # PINs

    def _check(self, which, given):
        self.presented.append(given)
        require(self.tries[which], 0x6983)
        self.tries[which] = 3 if given == self.pins[which] else self.tries[which] - 1
        wrong = self.model.wrong_pin
        require(given == self.pins[which], wrong | self.tries[which] if wrong == 0x63C0 else wrong)

    def _do_20(self, reference, given):
        which = 0x83 if reference == 0x83 else 0x81
        if not given:
            require(reference in self.verified, 0x63C0 | self.tries[which])
            return
        self.verified.discard(reference)
        self._check(which, given)
        self.verified.add(reference)

    def _do_24(self, which, both):
        size = len(self.pins[which])
        self._check(which, both[:size])
        self.pins[which] = both[size:]

    def _do_2c(self, how, data):
        if how == 0x0081:
            size = len(self.pins[0x82] or b"")
            self._check(0x82, data[:size])
            data = data[size:]
        else:
            require(0x83 in self.verified, 0x6982)
        self.pins[0x81], self.tries[0x81] = data, 3

    def _do_e6(self, *_):
        require(self.model.life_cycle, 0x6D00)
        require(0x83 in self.verified or not (self.tries[0x81] or self.tries[0x83]), 0x6985)
        self.is_terminated = True

    def _do_44(self, *_):
        if self.is_terminated:
            self.erase()

    # Keys

    def _kind(self, slot):
        return self.data[0xC1 + slot].removesuffix(b"\xff")

    def _keep(self, slot, key):
        self.keys[slot] = key
        self.signatures *= slot != 0
        if self.model.forgets_pin:
            self.pins |= {0x81: PIN.encode(), 0x82: None}
        if self.model.forgets_touch:
            self.data[0xD6 + slot] = b"\0\x20"

    def _do_db(self, _, data):
        require(0x83 in self.verified, 0x6982)
        template = headers(headers(data)[0x4D])
        slot, rest, parts = SLOTS[next(iter(template))], template[0x5F48], {}
        for tag, size in headers(template[0x7F48], with_values=False).items():
            parts[tag], rest = rest[:size], rest[size:]
        kind, secret = self._kind(slot), parts[0x92]
        require(kind[0] == 1 or (0x99 in parts) == self.model.needs_point, 0x6A80)
        if kind[0] == 1:
            key = self._imported_rsa(kind, parts)
        elif kind == ED25519:
            key = ed25519.Ed25519PrivateKey.from_private_bytes(secret)
        elif kind == X25519:
            key = x25519.X25519PrivateKey.from_private_bytes(secret[::-1])
        else:
            require(len(secret) == (CURVES[kind[1:]].key_size + 7) // 8, 0x6A80)
            key = ec.derive_private_key(int.from_bytes(secret), CURVES[kind[1:]])
        self._keep(slot, key)

    def _imported_rsa(self, kind, parts):
        e, p, q = (int.from_bytes(parts[tag]) for tag in (0x91, 0x92, 0x93))
        require(len(parts[0x91]) == 4 and (p * q).bit_length() == int.from_bytes(kind[1:3]), 0x6A80)
        d = pow(e, -1, (p - 1) * (q - 1))
        crt = {0x94: pow(q, -1, p), 0x95: d % (p - 1), 0x96: d % (q - 1), 0x97: p * q}
        given = {tag: int.from_bytes(value) for tag, value in parts.items() if tag > 0x93}
        require(given == (crt if kind[5] == 3 else {}), 0x6A80)
        public = rsa.RSAPublicNumbers(e, p * q)
        numbers = rsa.RSAPrivateNumbers(p, q, d, crt[0x95], crt[0x96], crt[0x94], public)
        return numbers.private_key(unsafe_skip_rsa_key_validation=True)

    def _do_47(self, how, data):
        slot = SLOTS[data[0]]
        kind = self._kind(slot)
        if how == 0x8000:
            require(0x83 in self.verified, 0x6982)
            native = {ED25519: ed25519.Ed25519PrivateKey, X25519: x25519.X25519PrivateKey}
            if kind[0] == 1:
                self._keep(slot, rsa.generate_private_key(65537, int.from_bytes(kind[1:3])))
            elif kind in native:
                self._keep(slot, native[kind].generate())
            else:
                self._keep(slot, ec.generate_private_key(CURVES[kind[1:]]))
        require(self.keys[slot], 0x6A88)
        public = self.keys[slot].public_key()
        if kind[0] == 1:
            modulus = public.public_numbers().n.to_bytes(public.key_size // 8)
            return tlv(0x7F49, tlv(0x81, modulus) + tlv(0x82, b"\1\0\1"))
        if kind in (ED25519, X25519):
            return tlv(0x7F49, tlv(0x86, public.public_bytes_raw()))
        point = public.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        return tlv(0x7F49, tlv(0x86, point))

    def _use(self, slot):
        require((0x82 if slot else 0x81) in self.verified, 0x6982)
        require(self.keys[slot], 0x6A88)
        require(not self.data.get(0xD6 + slot, b"\0")[0] or self.touch(), 0x6982)
        return self.keys[slot]

    def _sign(self, slot, data):
        key = self._use(slot)
        if isinstance(key, rsa.RSAPrivateKey):
            return key.sign(data, padding.PKCS1v15(), utils.NoDigestInfo())
        if isinstance(key, ed25519.Ed25519PrivateKey):
            return key.sign(data)
        size = (key.key_size + 7) // 8
        require(len(data) == min(size, 64) or not self.model.needs_point, 0x6985)
        signature = key.sign(data, ec.ECDSA(utils.Prehashed(_PREHASHED[len(data)])))
        return b"".join(each.to_bytes(size) for each in utils.decode_dss_signature(signature))

    def _do_88(self, _, data):
        return self._sign(2, data)

    def _do_2a(self, which, data):
        if which == 0x9E9A:
            signature = self._sign(0, data)
            self.signatures += 1
            self.verified.discard(0x81)  # The first status octet says so: a PIN for each signature.
            return signature
        key = self._use(1)
        if isinstance(key, rsa.RSAPrivateKey):
            require(data[0] == 0 and len(data) == 1 + key.key_size // 8, 0x6700)
            numbers = key.private_numbers()
            block = pow(int.from_bytes(data[1:]), numbers.d, numbers.public_numbers.n)
            block = block.to_bytes(len(data) - 1)
            require(block.startswith(b"\0\2"), 0x6A80)
            return block[2:].partition(b"\0")[2]
        point = headers(headers(headers(data)[0xA6])[0x7F49])[0x86]
        if isinstance(key, x25519.X25519PrivateKey):
            return key.exchange(x25519.X25519PublicKey.from_public_bytes(point))
        peer = ec.EllipticCurvePublicKey.from_encoded_point(key.curve, point)
        return key.exchange(ec.ECDH(), peer)

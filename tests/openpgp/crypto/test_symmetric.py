"""Our own primitives against published vectors and against `cryptography`."""

import hashlib

import pytest
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM, AESOCB3
from hypothesis import given
from hypothesis import strategies as st

from pgpgui.openpgp.crypto import aead, ciphers, hashes, modes, s2k
from pgpgui.openpgp.crypto.twofish import Twofish
from tests.support.engine import flipped
from tests.support.splitting import cuts, seeded, split

AES = ciphers.get(ciphers.AES128)
KEY = bytes(range(16))
WIDE = [each for each in ciphers.CIPHERS.values() if each.block_size == 16]


def test_twofish_vector_of_its_paper():
    expected = bytes.fromhex("57ff739d4dc92c1bd7fc01700cc8216f")
    assert Twofish(bytes(32)).encrypt(bytes(16)) == expected
    assert Twofish(bytes(32)).decrypt(expected) == bytes(16)


def test_eax_vector_of_its_paper():
    key = bytes.fromhex("91945d3f4dcbee0bf45ef52255f095a4")
    nonce, header = (
        bytes.fromhex("becaf043b0a23d843194ba972c66debd"),
        bytes.fromhex("fa3bfd4806eb53fa"),
    )
    sealed = modes.Eax(AES, key).encrypt(nonce, b"\xf7\xfb", header)
    assert sealed.hex() == "19dd5c4c9331049d0bdab0277408f67967e5"


@seeded
@given(st.binary(min_size=15, max_size=15), st.binary(max_size=200), st.binary(max_size=50))
def test_our_modes_agree_with_the_librarys(nonce, data, associated):
    for ours, theirs, size in ((modes.Ocb, AESOCB3, 15), (modes.Gcm, AESGCM, 12)):
        sealed = theirs(KEY).encrypt(nonce[:size], data, associated)
        assert ours(AES, KEY).encrypt(nonce[:size], data, associated) == sealed
        assert ours(AES, KEY).decrypt(nonce[:size], sealed, associated) == data


@seeded
@given(st.binary(max_size=70))
def test_our_cmac_agrees_with_the_librarys(data):
    class Unknown(ciphers.Cipher):
        def ecb(self, key):
            return AES.ecb(key)

    ours = modes.Eax(Unknown(0, "", 16, 16, None), KEY)
    assert ours.encrypt(KEY, data, data) == modes.Eax(AES, KEY).encrypt(KEY, data, data)


@pytest.mark.parametrize("cipher", WIDE, ids=lambda each: each.name)
@pytest.mark.parametrize("mode", aead.MODES.values(), ids=lambda each: each.name)
def test_every_mode_works_over_every_128_bit_cipher(cipher, mode):
    box, nonce = mode.new(cipher, bytes(cipher.key_size)), bytes(mode.nonce_size)
    sealed = box.encrypt(nonce, b"x" * 40, b"head")
    assert box.decrypt(nonce, sealed, b"head") == b"x" * 40
    for data, head in ((flipped(sealed, 35), b"head"), (sealed, b"Head"), (sealed[:5], b"head")):
        with pytest.raises(InvalidTag):
            box.decrypt(nonce, data, head)


@seeded
@given(st.binary(max_size=100), cuts, st.booleans())
def test_bulk_cfb_is_cfb_however_the_data_arrives(data, at, encrypt):
    update, finish = AES.bulk_cfb(KEY, encrypt=encrypt)
    assert b"".join(map(update, split(data, at))) + finish() == AES.cfb(KEY, encrypt=encrypt)(data)


def test_the_three_hashed_forms_of_s2k():
    def sha1(data):
        return hashlib.sha1(data).digest()

    salt = b"saltsalt"
    assert s2k.HashedS2k(0, hashes.SHA1).derive(b"pw", 32) == sha1(b"pw") + sha1(b"\0pw")[:12]
    assert s2k.HashedS2k(1, hashes.SHA1, salt).derive(b"pw", 20) == sha1(b"saltsaltpw")
    iterated = s2k.HashedS2k(3, hashes.SHA1, salt, 0x71)
    assert iterated.derive(b"pw", 20) == sha1((b"saltsaltpw" * 20000)[:139264])
    long = b"p" * 2000  # Hashed whole, although the count is smaller.
    assert s2k.HashedS2k(3, hashes.SHA1, salt, 0).derive(long, 20) == sha1(salt + long)


def test_new_passphrases_are_stretched_as_the_policy_says():
    iterated, argon2 = s2k.HashedS2k.new(), s2k.Argon2S2k.new()
    assert (str(iterated), iterated.count) == ("iterated SHA256", 65011712)
    assert (argon2.passes, argon2.lanes, argon2.memory_exponent) == (3, 4, 16)
    assert iterated.salt != s2k.HashedS2k.new().salt

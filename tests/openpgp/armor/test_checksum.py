"""A checksum that does not fit rejects nothing, but on a secret key it is always reported."""

import re
from contextlib import suppress

import pytest

from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets.framing import Tag
from tests.support import damage, engine


@pytest.fixture(scope="module")
def secret():
    return export([engine.person().cert], secret=True, armor=False)


@pytest.fixture(scope="module")
def public():
    return export([engine.person().cert], secret=False, armor=False)


def armor(data, label=Label.SECRET_KEY):
    return armored(label, data, checksum=True).decode()


def mistyped(text, checksum="=AAAA"):
    return re.sub(r"(?m)^=....$", checksum, text)


def told(text):
    sentences = []
    with suppress(PgpError):
        read_certs([text if isinstance(text, bytes) else text.encode()], sentences.append)
    return " ".join(sentences)


@pytest.mark.parametrize("label", [Label.SECRET_KEY, Label.PUBLIC_KEY, Label.MESSAGE])
def test_the_content_decides_and_not_the_label(secret, public, label):
    for data in (secret, public + secret, engine.packet(Tag.MARKER, b"PGP") + secret):
        assert told(armor(data, label)) == ""
        assert told(mistyped(armor(data, label))) == Mend.SECRET_CHECKSUM


def test_the_key_is_read_all_the_same(secret):
    assert read_certs([mistyped(armor(secret)).encode()]) == read_certs([secret])


def test_a_public_key_has_its_signatures_instead(public):
    assert told(mistyped(armor(public, Label.PUBLIC_KEY))) == ""


def test_any_mistyped_letter_is_reported(secret):
    text = armor(secret)
    for at in range(text.index("\n\n"), text.rindex("\n=") - 3):
        if text[at] != "\n":
            other = "B" if text[at] == "A" else "A"
            assert Mend.SECRET_CHECKSUM in told(text[:at] + other + text[at + 1 :]), at


def test_the_checksums_letters_do_not_silently_make_up_for_lost_ones(secret):
    text = armor(secret)
    at = text.rindex("\n", 0, text.rindex("\n=")) - 9
    assert Mend.SECRET_CHECKSUM in told(text[:at] + text[at + 4 :])


@pytest.mark.parametrize("form", damage.FORMS)
def test_it_is_reported_under_any_damage(secret, form):
    assert "checksum" not in told(damage.damaged(form, armor(secret)))
    assert Mend.SECRET_CHECKSUM in told(damage.damaged(form, mistyped(armor(secret))))


@pytest.mark.parametrize("checksum", ["=AAA", "=AAAAA"])
def test_a_malformed_checksum_has_failed_too(secret, checksum):
    assert Mend.SECRET_CHECKSUM in told(mistyped(armor(secret), checksum))


def test_it_is_reported_without_the_first_or_last_line(secret):
    text = mistyped(armor(secret))
    assert Mend.SECRET_CHECKSUM in told(text.partition("\n")[2])
    assert Mend.SECRET_CHECKSUM in told(text[: text.index("-----END")])


@pytest.mark.parametrize("carry", [str, damage.quoted])
def test_it_is_reported_on_a_long_keyring(secret, carry):
    text = armor(secret + engine.packet(Tag.PADDING, bytes(1 << 20)))
    assert "checksum" not in told(carry(text))
    assert Mend.SECRET_CHECKSUM in told(carry(mistyped(text)))


def test_it_is_reported_on_a_part(secret):
    parts = [armor(secret[:90], "MESSAGE, PART 1/2"), armor(secret[90:], "MESSAGE, PART 2/2")]
    assert told("".join(parts)) == ""
    assert told(parts[0] + mistyped(parts[1])) == Mend.CHECKSUM


def test_the_block_has_the_note_too(secret):
    for block in blocks([mistyped(armor(secret)).encode()]):
        assert (b"".join(block.data), block.mended) == (secret, (Mend.SECRET_CHECKSUM,))

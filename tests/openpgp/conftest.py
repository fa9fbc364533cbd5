from dataclasses import replace

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import s2k
from tests.support import engine


@pytest.fixture(scope="session")
def alice():
    return engine.person()


@pytest.fixture(scope="session")
def bob():
    return engine.person("Bob")


@pytest.fixture(scope="session")
def vera():
    return engine.v6_person()


@pytest.fixture(scope="session")
def phil():
    return engine.pgp2_person()


@pytest.fixture
def cheap_argon2(monkeypatch):
    monkeypatch.setattr(limits, "ARGON2_MEMORY_KIB", 256)


@pytest.fixture
def quick_s2k(monkeypatch):
    """New passphrases are stretched in the usual forms, but hardly at all."""
    iterated, argon2 = s2k.HashedS2k.new, s2k.Argon2S2k.new
    monkeypatch.setattr(s2k.HashedS2k, "new", lambda: replace(iterated(), coded_count=0))
    monkeypatch.setattr(s2k.Argon2S2k, "new", lambda: replace(argon2(), memory_exponent=6))

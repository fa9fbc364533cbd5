import pytest

from pgpgui.openpgp import limits
from tests.support import engine

quick_s2k = pytest.fixture(engine.quick_s2k)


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

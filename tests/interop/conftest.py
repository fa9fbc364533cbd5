import pytest

from tests.support import engine
from tests.support.sop import Sop

quick_s2k = pytest.fixture(engine.quick_s2k)


@pytest.fixture
def sop(tmp_path):
    return Sop(tmp_path)

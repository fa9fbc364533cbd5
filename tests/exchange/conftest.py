import pytest

from tests.support.peers import Gpg
from tests.support.servers import Hockeypuck, Loopback, Onak, Verifying


@pytest.fixture
def net(context, tmp_path_factory, monkeypatch):
    """It starts with no key server set."""
    loopback = Loopback(context, tmp_path_factory.mktemp("net"), monkeypatch)
    yield loopback
    loopback.close()


@pytest.fixture
def onak(net):
    server = Onak(net.folder)
    server.site = net.serve(server, "hkp.test", port=11371)
    net.use(hkp=["hkp://hkp.test"], wkd=False)
    return server


@pytest.fixture
def hockeypuck(net):
    server = Hockeypuck()
    server.site = net.serve(server, "hockeypuck.test")
    net.use(hkp=["hkps://hockeypuck.test"], wkd=False)
    return server


@pytest.fixture
def vks(net):
    with Gpg() as holder:
        server = Verifying(holder)
        server.site = net.serve(server, "vks.test")
        net.use(vks=["https://vks.test"], wkd=False)
        yield server

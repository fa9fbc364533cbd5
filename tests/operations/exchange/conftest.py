from tests.exchange.conftest import hockeypuck, net, onak, vks

__all__ = ["hockeypuck", "net", "onak", "vks"]

from tests.exchange.conftest import net, onak, vks

__all__ = ["net", "onak", "vks"]

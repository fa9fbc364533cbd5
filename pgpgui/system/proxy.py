"""Which of the system's proxies a request goes through.

httpx's own choice fails on GNOME's "socks://", overlooks a proxy named "socks", and skips the
exceptions of Windows and macOS.
"""

import sys
from urllib.parse import urlsplit

from pgpgui.system.windows import registry

_SOCKS_NAMES = ("socks", "socks5", "socks5h", "socks4", "socks4a")


class ScriptedProxy(Exception):
    """The system leaves the choice to a script (a PAC file), which we do not run."""


def proxy_for(url: str) -> str | None:
    from urllib import request

    parts = urlsplit(url)
    host, variables = parts.hostname or url, request.getproxies_environment()
    if request.proxy_bypass_environment(host, variables):  # type: ignore[attr-defined]
        return None
    if named := _choose(variables, parts.scheme):
        return named
    if _has_script():
        raise ScriptedProxy
    chosen = _choose(_settings(), parts.scheme)
    is_exempt = request.proxy_bypass if sys.platform == "darwin" else registry.is_exempt_from_proxy
    return chosen if chosen and not is_exempt(host) else None


def _choose(proxies: dict[str, str], wanted: str) -> str | None:
    name = next((each for each in (wanted, "all", *_SOCKS_NAMES) if proxies.get(each)), None)
    if name is None:
        return None
    scheme, _, address = proxies[name].strip().rpartition("://")
    # Python writes "http://" before the SOCKS proxy of macOS, and Windows means version 4 by its
    # own. We speak version 5 to them all; one that cannot answer fails the request.
    if name in _SOCKS_NAMES or scheme.lower() in _SOCKS_NAMES:
        return f"socks5://{address}"
    return f"{scheme or 'http'}://{address}"


def _settings() -> dict[str, str]:
    """Those of macOS or Windows, which Python skips if any variable is set, even no_proxy."""
    from urllib import request

    return dict(getattr(request, "getproxies_macosx_sysconf", registry.proxies)())


def _has_script() -> bool:
    if sys.platform == "darwin":
        import subprocess

        settings = subprocess.run(["/usr/sbin/scutil", "--proxy"], capture_output=True, check=False)
        return b"ProxyAutoConfigEnable : 1" in settings.stdout
    return registry.has_proxy_script()

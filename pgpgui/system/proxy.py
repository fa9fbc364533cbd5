"""Which of the system's proxies a request goes through.

httpx's own choice fails on GNOME's "socks://", overlooks a proxy named "socks", and skips the
exceptions of Windows and macOS.
"""

from urllib.parse import urlsplit

_SOCKS_NAMES = ("socks", "socks5", "socks5h", "socks4", "socks4a")


def proxy_for(url: str) -> str | None:
    from urllib.request import proxy_bypass

    parts, proxies = urlsplit(url), _system_proxies()
    name = next((each for each in (parts.scheme, "all", *_SOCKS_NAMES) if proxies.get(each)), None)
    if name is None or proxy_bypass(parts.hostname or url):
        return None
    scheme, _, address = proxies[name].strip().rpartition("://")
    # Python writes "http://" before the SOCKS proxy of macOS, and "socks4://" before that of
    # Windows. We speak version 5 to them all; one that cannot answer fails the request.
    if name in _SOCKS_NAMES or scheme.lower() in _SOCKS_NAMES:
        return f"socks5://{address}"
    return f"{scheme or 'http'}://{address}"


def _system_proxies() -> dict[str, str]:
    from urllib import request

    proxies = request.getproxies()
    if proxies.keys() & {"http", "https", "all", *_SOCKS_NAMES}:
        return proxies
    # Any variable, even no_proxy alone, makes Python skip the settings of macOS and Windows.
    for name in ("getproxies_macosx_sysconf", "getproxies_registry"):
        if read_settings := getattr(request, name, None):
            return dict(read_settings())
    return {}

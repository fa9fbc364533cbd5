"""Settings that Windows, and GnuPG for Windows, keep in the registry."""

import os
import re
import sys
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

USER, MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"

_INTERNET = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"
_INTERNET_POLICY = r"Software\Policies\Microsoft\Windows\CurrentVersion\Internet Settings"
_GNUPG, _OLD_GNUPG = r"Software\GnuPG", r"Software\GNU\GnuPG"


def read(root: str, key: str, name: str) -> str:
    """As text, which is empty if there is no such value, or no registry."""
    if sys.platform == "win32":
        import winreg

        # What a 32-bit program such as Gpg4win 4 writes is kept apart.
        for view in (winreg.KEY_WOW64_64KEY, winreg.KEY_WOW64_32KEY):
            access = winreg.KEY_QUERY_VALUE | view
            with suppress(OSError), winreg.OpenKey(getattr(winreg, root), key, 0, access) as opened:
                value, kind = winreg.QueryValueEx(opened, name)
                if kind == winreg.REG_EXPAND_SZ:
                    return winreg.ExpandEnvironmentStrings(value)
                return "" if value is None else str(value)
    return ""


def _internet_setting(name: str) -> str:
    is_shared = read(MACHINE, _INTERNET_POLICY, "ProxySettingsPerUser") == "0"
    return read(MACHINE if is_shared else USER, _INTERNET, name)


def _entries(setting: str) -> list[str]:
    return re.findall(r"[^;\s]+", setting)


def has_proxy_script() -> bool:
    return bool(_internet_setting("AutoConfigURL").strip())


def proxies() -> dict[str, str]:
    """By scheme. Python's own reader finds none in some lists that Windows accepts."""
    if _internet_setting("ProxyEnable") in ("", "0"):
        return {}
    found: dict[str, str] = {}
    for entry in _entries(_internet_setting("ProxyServer")):
        scheme, _, address = entry.rpartition("=")
        found.setdefault(scheme.lower() or "all", address)
    return found


def is_exempt_from_proxy(host: str) -> bool:
    """Python's own reader ignores the machine's list. In early 3.11 and 3.12 it also looks the
    host up, and takes a final semicolon to exempt every host.
    """
    is_local = not re.search("[.:]", host)
    return any(
        is_local if entry == "<local>" else fnmatchcase(host.lower(), entry)
        for entry in _entries(_internet_setting("ProxyOverride").lower())
    )


def gnupg_home() -> Path:
    named = read(USER, _OLD_GNUPG, "HomeDir") or read(MACHINE, _OLD_GNUPG, "HomeDir")
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    return Path(named) if named else Path(roaming, "gnupg")


def gnupg_folders() -> list[str]:
    """Where the installers say that gpg is. Before Gpg4win 3 there was no folder "bin"."""
    keys = [(root, key) for root in (USER, MACHINE) for key in (_GNUPG, _OLD_GNUPG)]
    installed = filter(None, (read(root, key, "Install Directory") for root, key in keys))
    return [folder for each in installed for folder in (os.path.join(each, "bin"), each)]

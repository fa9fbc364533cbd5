"""Which language the user reads, and its catalogue."""

import os
import re
from collections.abc import Iterable

from pgpgui import language

ENGLISH = "en"
FOLDER = "resources/translations"
_TRADITIONAL_CHINESE = {"hant", "tw", "hk", "mo"}


def from_environment() -> list[str]:
    """As gettext reads it, but whether or not the locale is installed."""
    variables = "LC_ALL", "LC_MESSAGES", "LANG"
    locale = next(filter(None, map(os.environ.get, variables)), "")
    if os.environ.get("LC_ALL") in ("C", "POSIX"):  # How a script asks for English.
        return [ENGLISH]
    return [each for each in (*os.environ.get("LANGUAGE", "").split(":"), locale) if each]


def available() -> list[str]:
    from pgpgui.system.shipped import shipped

    return sorted(path.stem for path in shipped(FOLDER).glob("*.mo"))


def best(wanted: Iterable[str]) -> str:
    """The first that we have. Each is like de, de_AT.UTF-8 or zh-Hans-CN."""
    for each in wanted:
        base, *rest = re.split("[-_]", re.split("[.@]", each)[0].lower())
        if base in (ENGLISH, "c", "posix"):
            break
        names = [f"{base}_{part.upper()}" for part in rest] + [base]
        if base == "zh":
            is_traditional = "hans" not in rest and _TRADITIONAL_CHINESE.intersection(rest)
            names = ["zh_TW" if is_traditional else "zh_CN"]
        if found := next((name for name in names if name in available()), None):
            return found
    return ENGLISH


def choose(wanted: Iterable[str]) -> str:
    """Loads that one catalogue alone, and returns its name."""
    name, catalogue = best(wanted), None
    if name != ENGLISH:
        from gettext import GNUTranslations

        from pgpgui.system.shipped import shipped

        with shipped(f"{FOLDER}/{name}.mo").open("rb") as file:
            catalogue = GNUTranslations(file)
    language.use(catalogue)
    return name

"""Where a GnuPG home is, and which files make it up."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.text import visible
from pgpgui.system.windows import registry

KEYBOX, PUBRING, SECRING = "pubring.kbx", "pubring.gpg", "secring.gpg"
DATABASE = "public-keys.d/pubring.db"  # What keyboxd keeps, from GnuPG 2.3 on.
TRUST, PRIVATE_KEYS = "trustdb.gpg", "private-keys-v1.d"

# Options that bear on validity, with the values under which GnuPG judges as we do.
_USUAL = {
    "trust-model": ("pgp", "auto"),
    "marginals-needed": ("3",),
    "completes-needed": ("1",),
    "max-cert-depth": ("5",),
    "min-cert-level": ("2",),
}
_OTHER_FILES = ("keyring", "primary-keyring", "secret-keyring", "trustdb-name")


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def default(cls) -> "Home":
        if named := os.environ.get("GNUPGHOME"):
            return cls(Path(named))
        if sys.platform == "win32":
            return cls(registry.gnupg_home())
        return cls(Path.home() / ".gnupg")

    def has(self, name: str) -> bool:
        """GnuPG leaves empty files about, and those do not count."""
        try:
            return (self.path / name).is_file() and (self.path / name).stat().st_size > 0
        except OSError:
            return False

    @property
    def exists(self) -> bool:
        return any(map(self.has, (KEYBOX, PUBRING, SECRING, DATABASE)))

    def private_keys(self) -> list[Path]:
        """The agent's files, each named after a keygrip."""
        folder = self.path / PRIVATE_KEYS
        names = sorted(folder.iterdir()) if folder.is_dir() else []
        return [each for each in names if each.suffix == ".key" and each.is_file()]

    def _options(self, name: str) -> list[tuple[str, str]]:
        text = (self.path / name).read_bytes() if self.has(name) else b""
        lines = (line.split() for line in text.decode("utf-8-sig", "replace").splitlines())
        return [(words[0], " ".join(words[1:])) for words in lines if words]

    def option_notes(self) -> list[str]:
        """What the user's options change, or ask for, that does not come along."""
        notes = []
        for name, value in self._options("gpg.conf"):
            option = visible(f"{name} {value}")
            if name in _USUAL and value.lower() not in _USUAL[name]:
                notes.append(
                    tr("gpg.conf has “{option}”, so validity may differ here.", option=option)
                )
            elif name in _OTHER_FILES:
                notes.append(tr("gpg.conf has “{option}”; that file was not read.", option=option))
            elif name == "group":
                notes.append(tr("The groups in gpg.conf were not brought."))
        return list(dict.fromkeys(notes))

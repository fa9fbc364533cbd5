"""Moving over from GnuPG: first read a home, asking for passphrases, then write what it holds."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from pgpgui.exchange.gnupg.database import scan_database
from pgpgui.exchange.gnupg.home import DATABASE, KEYBOX, PUBRING, SECRING, TRUST, Home
from pgpgui.exchange.gnupg.keybox import is_keybox, scan_keybox
from pgpgui.exchange.gnupg.program import (
    Gpg,
    GpgFailed,
    HeldKey,
    on_copy,
    scratch_folder,
    trust_name,
)
from pgpgui.language import fill, listed, tr, tr_as, tr_count
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, Refusal, scan_packets
from pgpgui.openpgp.cert.secrets import spellings
from pgpgui.openpgp.errors import KeyLocked, PgpError
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.streams import Source
from pgpgui.operations import inputs
from pgpgui.operations.context import Answer, Context, Question
from pgpgui.operations.keys.importing import import_found
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import DISABLED, OWNER_TRUST, PASSPHRASE_MINUTES
from pgpgui.system import files
from pgpgui.system.files import FileProblem, Input
from pgpgui.system.leftovers import staging_name
from pgpgui.trust.levels import OwnerTrust

_LEVELS = {3: OwnerTrust.NEVER, 4: OwnerTrust.MARGINAL, 5: OwnerTrust.FULL, 6: OwnerTrust.ULTIMATE}
_LEVEL_BITS, _DISABLED_BIT = 0x0F, 0x80


@dataclass
class Contents:
    """What was read from a home."""

    certs: list[Cert] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    trust: dict[str, int] = field(default_factory=dict)
    answers: list[tuple[Cert, Answer]] = field(default_factory=list, repr=False)
    notes: list[str] = field(default_factory=list)

    def add(self, context: Context, found: Iterable[Found], origin: str) -> None:
        for each in found:
            context.check()
            if isinstance(each, Cert):
                self.certs.append(each)
            elif isinstance(each, Refusal):
                self.refusals.append(Refusal(each.error, each.name or origin))

    def not_brought(self, name: str, why: GpgFailed) -> None:
        self.refusals.append(Refusal(why, name))


class Moved(NamedTuple):
    report: list[Imported]  # What could not be brought is there as refused.
    notes: list[str]  # Safe to show.


def default_home() -> Path | None:
    """The user's own, if it holds a keyring."""
    home = Home.default()
    return home.path if home.exists else None


def is_home(source: Input) -> bool:
    return isinstance(source, Path) and Home(source).exists


def is_keybox_file(source: Input) -> bool:
    if not isinstance(source, Path):
        return False
    with suppress(OSError, FileProblem):
        if source.is_file():
            with files.opened(source) as file:
                return is_keybox(file.read(12))
    return False


def read_keyring(context: Context, path: Path) -> Iterator[Found]:
    """A keybox or a row of packets; GnuPG takes either under either name."""
    source = Source(inputs.read(context, path))
    try:
        yield from (scan_keybox if is_keybox(source.peek(12)) else scan_packets)(source)
    except FileProblem as error:
        yield Refusal(error)


def _read_store(context: Context, home: Home, name: str) -> Generator[Found]:
    if name == DATABASE:
        with staging_name(context.keyring.home, scratch_folder()) as folder:
            yield from scan_database(home, folder)
    else:
        yield from read_keyring(context, home.path / name)


def read_home(context: Context, path: Path) -> Contents:
    """Changes nothing, there or here."""
    home, contents = Home(path), Contents()
    with files.explained("read", path):
        next(path.iterdir(), None)  # A folder that is closed to us would look empty.
        if not home.exists:
            raise FileProblem(
                tr(
                    "{file} holds no GnuPG keyring; choose the folder that has {keybox} or "
                    "{pubring}.",
                    file=files.shown(path),
                    keybox=KEYBOX,
                    pubring=PUBRING,
                )
            )
        keygrips, option_notes = {each.stem for each in home.private_keys()}, home.option_notes()
    stores: dict[str, frozenset[str]] = {}
    for name in filter(home.has, (DATABASE, KEYBOX, PUBRING)):
        before = len(contents.certs)
        with closing(_read_store(context, home, name)) as found:
            contents.add(context, found, name)
        if added := contents.certs[before:]:
            stores[name] = frozenset(cert.fingerprint for cert in added)
    if len(set(stores.values())) > 1:
        contents.notes.append(
            tr(
                "These files hold different keys: {files}. GnuPG reads only one of them; the keys "
                "of each were brought.",
                files=listed(stores),
            )
        )
    _read_through_gpg(context, home, keygrips, contents)
    # Last, because GnuPG 2.1 and later leave this file as it was on the day they took over.
    if home.has(SECRING):
        newer = {s.public for cert in contents.certs for s in cert.secrets if not s.is_stub}
        before = len(contents.certs)
        contents.add(context, read_keyring(context, path / SECRING), SECRING)
        # GnuPG has just unlocked the newer ones, which proves them.
        contents.certs[before:] = [c.without_secrets(of=newer) for c in contents.certs[before:]]
        if keygrips and any(cert.secret_material for cert in contents.certs[before:]):
            contents.notes.append(
                tr(
                    "Some secret keys were read from the older {secring}. If you have changed a "
                    "passphrase with GnuPG 2, such a key still has the earlier one here.",
                    secring=SECRING,
                )
            )
    contents.notes += option_notes
    return contents


def _read_through_gpg(context: Context, home: Home, keygrips: set[str], contents: Contents) -> None:
    def secret_keys(gpg: Gpg) -> None:
        gpg.require(2, 1)
        _read_agent(context, gpg, keygrips, contents)

    parts = (
        (home.has(TRUST), tr("Owner trust"), lambda gpg: contents.trust.update(gpg.owner_trust())),
        (bool(keygrips), tr("Secret keys of GnuPG 2"), secret_keys),
    )
    wanted = [(name, read) for is_there, name, read in parts if is_there]
    if not wanted:
        return
    try:
        with (
            staging_name(context.keyring.home, scratch_folder()) as copy,
            on_copy(home, merge_all(contents.certs), copy, context.check) as gpg,
        ):
            for name, read in wanted:
                try:
                    read(gpg)
                except GpgFailed as error:
                    contents.not_brought(name, error)
    except GpgFailed as error:
        for name, _ in wanted:
            contents.not_brought(name, error)


def _read_agent(context: Context, gpg: Gpg, keygrips: set[str], contents: Contents) -> None:
    keys, public = gpg.held_keys(), {cert.fingerprint: cert for cert in contents.certs}
    for index, key in enumerate(keys):
        context.progress(index, len(keys))
        cert = public.get(key.fingerprint)
        name = context.view(cert).name if cert else key.fingerprint
        if cert and (on_cards := [each for each in cert.keys if each.hex in key.cards]):
            contents.certs += [cert.on_card([each], key.cards[each.hex]) for each in on_cards]
            contents.notes.append(
                tr("A secret key of {name} is on a smart card, and works here too.", name=name)
            )
        _export(context, gpg, key, name, contents)
    if strays := keygrips.difference(*(key.keygrips for key in keys)):
        contents.notes.append(
            tr(
                "Private keys for which gpg found no OpenPGP key, such as those for SSH or S/MIME, "
                "or of a kind that it is too old for, were not brought: {number}.",
                number=len(strays),
            )
        )


def _real_secrets(cert: Cert) -> dict[str, SecretKey]:
    return {secret.public.hex: secret for secret in cert.secrets if not secret.is_stub}


class _Export:
    """Gets one key's secrets from the agent. Subkeys can have passphrases of their own."""

    def __init__(self, gpg: Gpg, key: HeldKey, here: dict[str, SecretKey]) -> None:
        self._gpg, self._fingerprint = gpg, key.fingerprint
        # A locked secret that is here may be damaged or false, so it too is wanted until a
        # passphrase has opened it. The others were checked when they were imported.
        self.locked_here = {name: secret for name, secret in here.items() if secret.is_protected}
        self.wanted = {name for name in key.secrets if name not in here or name in self.locked_here}
        self.gained: list[Cert] = []

    def attempt(self, passphrase: str) -> None:
        for spelling in spellings(passphrase):
            for name in self.wanted & self.locked_here.keys():
                with suppress(PgpError):
                    self.locked_here[name].unlock(spelling)
                    self.wanted.remove(name)
            if self._fingerprint in self.wanted:
                self._take(self._gpg.secret_key(self._fingerprint, spelling, primary=True))
            if self.wanted - {self._fingerprint}:
                self._take(self._gpg.secret_key(self._fingerprint, spelling, primary=False))

    def _take(self, certs: list[Cert]) -> None:
        for cert in certs:
            new = {
                name
                for name, secret in _real_secrets(cert).items()
                # An open copy must not undo a passphrase that the user has set here.
                if name in self.wanted and (secret.is_protected or name not in self.locked_here)
            }
            if new:
                self.wanted -= new
                kept = (each for each in cert.secrets if each.is_stub or each.public.hex in new)
                self.gained.append(cert.without_secrets().with_secrets(kept))


def _export(context: Context, gpg: Gpg, key: HeldKey, name: str, contents: Contents) -> None:
    with context.keyring.reading() as store:
        minutes = store.setting(PASSPHRASE_MINUTES)
        here = _real_secrets(store.get(key.fingerprint)) if store.packets(key.fingerprint) else {}
    export = _Export(gpg, key, here)
    export.attempt("")
    if contents.answers:  # People often have one passphrase for all their keys.
        _, last_answer = contents.answers[-1]
        export.attempt(last_answer.passphrase)
    is_retry = False
    while export.wanted:
        asked = key.fingerprint if key.fingerprint in export.wanted else min(export.wanted)
        whose = name if asked == key.fingerprint else tr("{name} (a subkey)", name=name)
        keychain = context.keychain.is_available()
        answer = context.ask(Question(whose, asked, is_retry, keychain, minutes))
        context.check()
        if answer is None:
            break
        wanted_before, gained_before = set(export.wanted), len(export.gained)
        export.attempt(answer.passphrase)
        contents.answers += [(cert, answer) for cert in export.gained[gained_before:]]
        is_retry = export.wanted == wanted_before
    contents.certs += export.gained
    if missing := export.wanted - export.locked_here.keys():
        if key.fingerprint in missing:
            reason = tr(
                "The secret key was not brought: GnuPG hands it over only for its passphrase."
            )
        else:
            reason = tr(
                "A secret subkey was not brought: GnuPG hands it over only for its passphrase."
            )
        contents.refusals.append(Refusal(KeyLocked(reason), name))
    elif export.wanted:
        contents.notes.append(
            tr(
                "A secret key of {name} is here already, but without its passphrase it could not "
                "be checked. Keep GnuPG's folder until you have used the key here.",
                name=name,
            )
        )


def move_in(context: Context, contents: Contents) -> Moved:
    found: list[Found] = [*contents.refusals, *merge_all(contents.certs)]
    report = import_found(context, found, keep_local=True)
    kept = [each for each in report if each.change != Change.REFUSED]
    notes = _bring_owner_trust(context, kept, contents.trust)
    for cert, answer in contents.answers:
        _remember_passphrase(context, cert, answer)
    return Moved(report, notes + contents.notes)


def _level(trust: str) -> str:
    words: dict[str, str] = {
        OwnerTrust.NEVER: tr_as("owner trust", "never"),
        OwnerTrust.MARGINAL: tr_as("owner trust", "marginal"),
        OwnerTrust.FULL: tr_as("owner trust", "full"),
        OwnerTrust.ULTIMATE: tr_as("owner trust", "ultimate"),
    }
    return words.get(trust, trust)


def _bring_owner_trust(context: Context, kept: list[Imported], trust: dict[str, int]) -> list[str]:
    brought, notes = 0, []
    with context.keyring.writing() as store:
        for each in kept:
            value = trust.get(trust_name(each.fingerprint), 0)
            if value & _DISABLED_BIT:
                store.set_mark(each.fingerprint, DISABLED, True)
            in_gnupg = _LEVELS.get(value & _LEVEL_BITS)
            here = store.mark(each.fingerprint, OWNER_TRUST)
            if in_gnupg and here == OwnerTrust.UNKNOWN:
                store.set_mark(each.fingerprint, OWNER_TRUST, in_gnupg)
                brought += 1
            elif in_gnupg and in_gnupg != here:
                # Translators: each place but the name is a level of trust, such as "marginal".
                text = tr("Owner trust in {name} stays {here}; in GnuPG it is {in_gnupg}.")
                notes.append(
                    fill(text, name=each.name, here=_level(here), in_gnupg=_level(in_gnupg))
                )
    if brought:
        notes.insert(
            0,
            tr_count(
                "Owner trust was brought for {count} key.",
                "Owner trust was brought for {count} keys.",
                brought,
            ),
        )
    return notes


def _remember_passphrase(context: Context, cert: Cert, answer: Answer) -> None:
    """Where the user asked for that; the keychain takes only keys that are in the keyring."""
    locked = next((s for s in cert.secrets if s.is_protected and not s.is_stub), None)
    if locked and (answer.remember or answer.keep_in_keychain):
        answers = iter([answer])
        with suppress(PgpError):
            Unlocker(replace(context, ask=lambda _: next(answers, None)))(cert, locked)

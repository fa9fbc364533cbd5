"""Taking keys out of the keyring."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.cert.export import export_chunks
from pgpgui.openpgp.cert.minimal import minimal
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import LimitExceeded, UnusableKey
from pgpgui.operations import outputs
from pgpgui.operations.context import Context
from pgpgui.store.database import StoreError
from pgpgui.system import files


def stream_keys(
    context: Context,
    fingerprints: Sequence[str],
    *,
    secret: bool = False,
    armor: bool = True,
    smallest: bool = False,
) -> Iterator[bytes]:
    """With no fingerprints, all keys, or all that have a secret. Secrets stay as protected."""

    def certs() -> Generator[Cert]:
        with context.keyring.reading() as store:  # Over before a slow reader gets anything.
            every = store.secret_fingerprints if secret else store.fingerprints
            chosen = fingerprints or every()
            for index, fingerprint in enumerate(dict.fromkeys(chosen)):
                context.progress(index, len(chosen))
                cert = store.get(fingerprint)
                if secret and not cert.has_secret:
                    if not fingerprints:
                        continue  # An earlier version counted a stranger's secret subkey.
                    raise UnusableKey(
                        tr(
                            "The key {fingerprint} has no secret part here.",
                            fingerprint=fingerprint,
                        )
                    )
                if smallest:  # A local self-signature must not displace the one for others.
                    view = CertView(cert.exportable(), context.policy, context.now(), store.lookup)
                    cert = minimal(view)
                yield cert

    own = []
    # What is intact in a damaged keyring must still get out.
    with suppress(StoreError), context.keyring.reading() as store:
        own = store.own_primary_keys()

    def attempt(*, spills: bool) -> Iterator[bytes]:
        with closing(certs()) as each:  # A failure must not keep the keyring locked.
            yield from export_chunks(
                each,
                secret=secret,
                armor=armor,
                certifiers=own,
                spills=spills,
                tell=context.on_warning,
            )

    try:
        yield from attempt(spills=True)
    except LimitExceeded:  # A full disk is just when keys must get out.
        yield from attempt(spills=False)


def export_keys(context: Context, fingerprints: Sequence[str], **options: bool) -> bytes:
    return b"".join(stream_keys(context, fingerprints, **options))


def wants_armor(path: Path) -> bool:
    """Unless the name ends as binary OpenPGP files do."""
    return path.suffix.lower() not in (".gpg", ".pgp")


def spare_moved_secrets(target: files.Target, certs: Iterable[Cert]) -> None:
    """The older file may be the only one that has what is now on a card."""
    if target.path.exists() and any(cert.has_secret_on_card for cert in certs):
        text = tr(
            "{file} may hold secrets that are now on a card, and this copy lacks them. Choose "
            "another name.",
            file=files.shown(target.path),
        )
        raise files.FileProblem(text)


def export_to_file(
    context: Context,
    fingerprints: Sequence[str],
    target: files.Target,
    *,
    secret: bool = False,
    smallest: bool = False,
) -> Path:
    if secret:
        spare_moved_secrets(target, map(context.keyring.get, fingerprints))
    armor = wants_armor(target.path)
    chunks = stream_keys(context, fingerprints, secret=secret, armor=armor, smallest=smallest)
    return outputs.save(context, target, chunks, private=secret)

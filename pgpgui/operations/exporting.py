"""Taking keys out of the keyring."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from pgpgui.openpgp.cert.minimal import minimal
from pgpgui.openpgp.cert.model import Cert, export
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.operations import files
from pgpgui.operations.context import Context
from pgpgui.store.keyring import Transaction


def export_keys(
    context: Context,
    fingerprints: Sequence[str],
    *,
    secret: bool = False,
    armor: bool = True,
    smallest: bool = False,
) -> bytes:
    """With no fingerprints, all keys, or all that have a secret. Secrets stay as protected."""

    def certs(store: Transaction) -> Iterator[Cert]:
        chosen = fingerprints or (store.secret_fingerprints() if secret else store.fingerprints())
        for index, fingerprint in enumerate(dict.fromkeys(chosen)):
            context.progress(index, len(chosen))
            cert = store.get(fingerprint)
            if secret and not cert.has_secret:
                raise UnusableKey(f"The key {fingerprint} has no secret part here.")
            if smallest:  # A local self-signature must not displace the one that others can have.
                view = CertView(cert.exportable(), context.policy, context.now(), store.lookup)
                cert = minimal(view)
            yield cert

    with context.keyring.reading() as store:
        return export(certs(store), secret=secret, armor=armor)


def wants_armor(path: Path) -> bool:
    """Unless the name ends as binary OpenPGP files do."""
    return path.suffix.lower() not in (".gpg", ".pgp")


def export_to_file(
    context: Context,
    fingerprints: Sequence[str],
    target: files.Target,
    *,
    secret: bool = False,
    smallest: bool = False,
) -> Path:
    armor = wants_armor(target.path)
    data = export_keys(context, fingerprints, secret=secret, armor=armor, smallest=smallest)
    return files.save(context, target, [data], private=secret)

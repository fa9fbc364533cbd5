"""Publishing keys: on a key server, or as the files of a Web Key Directory."""

from collections.abc import Sequence
from pathlib import Path

from pgpgui.exchange import wkd
from pgpgui.exchange.answers import only_for
from pgpgui.exchange.errors import NetworkError, NotPublished
from pgpgui.exchange.query import By, Query, address_in
from pgpgui.exchange.servers import Hkp, Receipt, Upload, Vks
from pgpgui.exchange.web import Web
from pgpgui.language import tr
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.operations import outputs
from pgpgui.operations.context import Context
from pgpgui.operations.exchange import network
from pgpgui.system import files


class AlreadyPublished:
    """The server had the key as it is, and changed nothing."""


def publish(
    context: Context, fingerprint: str, server: Vks | Hkp
) -> Receipt | AlreadyPublished | None:
    """Raises unless the server has the key afterwards.

    A verifying server gives a receipt, with which its mails can be asked for.
    """
    view = context.view(fingerprint)
    cert = view.cert.without_secrets().exportable()
    with network.connect(context) as web:
        if isinstance(server, Vks):
            receipt = server.upload(web, cert)
            if view.primary.revocation and receipt.addresses:  # It lists none for a revoked key.
                _confirm(context, web, server, cert)
            return receipt
        outcome = server.upload(web, cert)
        if outcome is not Upload.STORED:
            _confirm(context, web, server, cert)
    return AlreadyPublished() if outcome is Upload.IGNORED else None


def _confirm(context: Context, web: Web, server: Vks | Hkp, cert: Cert) -> None:
    """Fetches the key back, to see that the server's copy says all that ours does."""
    try:
        found = network.fetch(context, web, server, Query(By.FINGERPRINT, cert.fingerprint))
    except NetworkError as error:
        lead = tr("The server did not confirm that it took the key.")
        raise NotPublished(f"{lead} {error}") from error
    if copies := [each for each in found if each.key == cert.key]:
        served = context.view(copies[0]).with_legacy()
        expected = context.view(merge_all([copies[0], cert])[0]).with_legacy()
        if _is_up_to_date(served, expected):
            return
    raise NotPublished(
        tr(
            "{host} did not take all of the key: its copy lacks a revocation, a subkey, a user ID "
            "or the latest self-signature.",
            host=server.host,
        )
    )


def _is_up_to_date(served: CertView, expected: CertView) -> bool:
    if revocation := expected.primary.revocation:  # Servers drop the rest of a revoked key.
        theirs = served.primary.revocation
        return theirs is not None and (theirs.is_hard or not revocation.is_hard)
    if _subkey_states(served) != _subkey_states(expected):
        return False
    if not served.user_ids:  # A verifying server withholds them until their mails are answered.
        return True
    is_same_expiry = served.primary.expires == expected.primary.expires
    return is_same_expiry and _user_id_states(served) == _user_id_states(expected)


def _subkey_states(view: CertView) -> set[object]:
    signed = (each for each in view.subkeys if each.binding)
    return {(each.public, each.status, each.expires) for each in signed}


def _user_id_states(view: CertView) -> set[object]:
    return {(each.text, each.status) for each in view.user_ids}


def request_verification(
    context: Context,
    fingerprint: str,
    server: Vks,
    receipt: Receipt,
    addresses: Sequence[str],
    locale: str = "en",
) -> Receipt:
    with network.connect(context) as web:
        return server.request_verification(web, fingerprint, receipt.token, [*addresses], [locale])


def write_directory(
    context: Context, fingerprints: Sequence[str], domain: str, parent: Path
) -> tuple[Path, int]:
    """A new folder in `parent` that serves both methods; returns it, and how many addresses."""
    served: dict[str, list[Cert]] = {}
    for fingerprint in fingerprints:
        view = context.view(fingerprint)
        for address in {address_in(each.text) for each in view.user_ids}:
            if address and wkd.domain_of(address) == domain:
                served.setdefault(wkd.file_name(address), []).append(only_for(view.cert, address))
    if not served:
        raise UnusableKey(tr("None of these keys has an address at {domain}.", domain=domain))
    path = files.unused_name(parent / f"wkd-{domain.replace('.', '-')}")
    with outputs.staged_folder(context, path) as staging:
        for root in (staging / "openpgpkey", staging / "openpgpkey" / domain):
            (root / "hu").mkdir(parents=True)
            (root / "policy").touch()
            for name, certs in served.items():
                (root / "hu" / name).write_bytes(export(certs, secret=False, armor=False))
        for each in (staging, *staging.rglob("*")):  # A web server has to read them.
            each.chmod(0o755 if each.is_dir() else 0o644)
    return path / "openpgpkey", len(served)

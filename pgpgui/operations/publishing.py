"""Publishing keys: on a key server, or as the files of a Web Key Directory."""

from collections.abc import Sequence
from pathlib import Path

from pgpgui.exchange import wkd
from pgpgui.exchange.answers import only_for
from pgpgui.exchange.query import address_in
from pgpgui.exchange.servers import Hkp, Receipt, Vks
from pgpgui.openpgp.cert.model import Cert, export
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.operations import files, network
from pgpgui.operations.context import Context
from pgpgui.operations.exporting import export_keys


def publish(context: Context, fingerprint: str, server: Vks | Hkp) -> Receipt | None:
    """A verifying server gives a receipt, with which its mails can be asked for."""
    armored = export_keys(context, [fingerprint]).decode()
    with network.connect(context) as web:
        if isinstance(server, Vks):
            return server.upload(web, fingerprint, armored)
        server.upload(web, armored)
    return None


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
        raise UnusableKey(f"None of these keys has an address at {domain}.")
    path = files.unused_name(parent / f"wkd-{domain.replace('.', '-')}")
    with files.staged_folder(context, path) as staging:
        for root in (staging / "openpgpkey", staging / "openpgpkey" / domain):
            (root / "hu").mkdir(parents=True)
            (root / "policy").touch()
            for name, certs in served.items():
                (root / "hu" / name).write_bytes(export(certs, secret=False, armor=False))
        for each in (staging, *staging.rglob("*")):  # A web server has to read them.
            each.chmod(0o755 if each.is_dir() else 0o644)
    return path / "openpgpkey", len(served)

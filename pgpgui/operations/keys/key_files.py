"""Reading keys from files and pipes. Nothing here changes the keyring."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pgpgui.exchange.gnupg.keybox import is_keybox, scan_keybox
from pgpgui.formats.carriers import unwrapped
from pgpgui.language import later, tr
from pgpgui.openpgp.cert.edit.revocation import is_certificate
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, Refusal, read_cert, scan
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import Chunks, Source, Spool
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.store.database import is_keyring
from pgpgui.store.keyring import Transaction
from pgpgui.system import files
from pgpgui.system.files import FileProblem, Input

_IS_KEYRING = later(
    "This is a pgpgui keyring, not a key file. Start pgpgui with PGPGUI_HOME set to its folder, "
    "back it up there, and restore that backup here."
)


def find_keys(context: Context, sources: Sequence[Input]) -> list[Found]:
    """Reads, and changes nothing."""
    found = [
        each
        for source in sources
        for each in scan_input(context, source, inputs.read(context, source))
    ]
    with context.keyring.reading() as store:
        return list(bare_where_held(store, found))


def bare_where_held(store: Transaction, found: Iterable[Found]) -> Iterator[Found]:
    """A revocation that comes with a key that is here is treated like one that comes alone."""
    for each in found:
        if isinstance(each, Cert) and is_certificate(each) and store.packets(each.fingerprint):
            yield from each.primary.signatures
        else:
            yield each


def scan_input(context: Context, origin: object, chunks: Chunks) -> Iterator[Found]:
    """`origin` names refusals if it is a path."""
    name, source = files.shown(origin) if isinstance(origin, Path) else "", Source(chunks)
    try:
        if is_keyring(source.peek(72)):
            yield Refusal(BadData(tr(_IS_KEYRING)), name)
            return
        is_box = is_keybox(source.peek(12))
        for found in scan_keybox(source) if is_box else scan(unwrapped(source), context.on_warning):
            context.check()
            if isinstance(found, Refusal):
                yield Refusal(found.error, found.name or name)
            else:
                yield found
    except FileProblem as error:
        yield Refusal(error)


def set_aside(found: Iterable[Found], spool: Spool) -> Iterable[Found]:
    """Reads all of it now. Only keys reach the spool, so endless junk cannot fill the disk."""
    order: list[int | Signature | Refusal] = []  # A key stands there as its size.
    try:
        for each in found:
            if isinstance(each, Cert):
                packets = bytes(each)
                spool.write(packets)
                order.append(len(packets))
            else:
                order.append(each)
    except LimitExceeded as error:
        spool.close()
        return [Refusal(error)]
    keys = Source(spool)
    return (read_cert(keys.exactly(each)) if isinstance(each, int) else each for each in order)

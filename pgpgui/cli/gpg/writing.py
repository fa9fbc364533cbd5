"""Signing and encrypting."""

from collections.abc import Iterator
from pathlib import Path

from pgpgui.cli.console import UsageError
from pgpgui.cli.gpg.call import STANDARD, Call
from pgpgui.cli.gpg.secrets import Keeper
from pgpgui.formats import file_names
from pgpgui.language import tr
from pgpgui.openpgp.cert.selection import encryption_key, signing_key
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.negotiation import Recipient, negotiate
from pgpgui.openpgp.packets.signing import Draft
from pgpgui.openpgp.streams import Chunks, Source
from pgpgui.openpgp.text import grouped, visible
from pgpgui.operations.context import Need
from pgpgui.operations.programs import naming
from pgpgui.operations.programs.claims import SAMPLE, claim_for
from pgpgui.store.fields import DEFAULT_SIGNER, GROUPS

# The reasons that INV_RECP and INV_SGNR give.
_UNUSABLE, _NOT_FOUND, _AMBIGUOUS, _NO_SECRET_KEY, _UNCONFIRMED = 0, 1, 2, 9, 10
_SAMPLED = 2 << 20  # To judge whether compression pays.


class _Unconfirmed(UnusableKey):
    pass


def _reason(error: UnusableKey, not_found: int) -> int:
    reasons = {
        naming.NoSuchKey: not_found,
        naming.Ambiguous: _AMBIGUOUS,
        _Unconfirmed: _UNCONFIRMED,
    }
    return reasons.get(type(error), _UNUSABLE)


def _recipient(call: Call, name: str) -> Recipient:
    try:
        match = naming.one_key(call.listing.entries.values(), name)
        view = call.context.view(match.entry.fingerprint)
        naming.check_exact(name, encryption_key(view).public)
        if not match.validity.is_confirmed and not call.options.trusts_all:
            doubt = tr(
                "Nothing confirms that the key {fingerprint} belongs to {user_id}.",
                fingerprint=grouped(view.fingerprint),
                user_id=visible(match.user_id or view.name),
            )
            if not call.agrees("\n".join((doubt, tr("Use it anyway?")))):
                raise _Unconfirmed(
                    " ".join((doubt, tr("Confirm it in pgpgui, or give --trust-model always.")))
                )
    except UnusableKey as error:
        call.status("INV_RECP", _reason(error, _NOT_FOUND), name)
        raise
    return Recipient(view, match.user_id)


def _recipients(call: Call) -> list[Recipient]:
    groups = {name.casefold(): members for name, members in call.listing.setting(GROUPS).items()}
    given = call.options.all("recipient")
    names = (each for name in given for each in groups.get(name.strip().casefold()) or [name])
    found = (_recipient(call, name) for name in dict.fromkeys(names))
    return list({each.view.fingerprint: each for each in found}.values())


def _signer(call: Call, name: str) -> CertView:
    try:
        view = call.context.view(naming.one_key(call.listing.own, name).entry.fingerprint)
        naming.check_exact(name, signing_key(view).public)
    except UnusableKey as error:
        call.status("INV_SGNR", _reason(error, _NO_SECRET_KEY), name)
        raise
    return view


def _signer_views(call: Call) -> list[CertView]:
    names, defaults = call.options.all("local-user"), call.options.all("default-key")
    if not names and defaults:  # pass names all who may sign. As in gpg, the last one here does.
        names = ([name for name in defaults if naming.fitting(call.listing.own, name)] or defaults)[
            -1:
        ]
    if not names and (default := call.listing.setting(DEFAULT_SIGNER)):
        names = [default]  # Even if it cannot sign: nobody is there to see that another one does.
    names = names or [entry.fingerprint for entry in call.listing.signers[:1]]
    if not names:
        raise naming.NoSuchKey(tr("No key here can sign; make or import one in pgpgui."))
    return list({view.fingerprint: view for view in (_signer(call, n) for n in names)}.values())


def _unlocked(call: Call, keeper: Keeper, content: Source) -> writer.Signers:
    views = _signer_views(call)
    keeper.claim = claim_for(keeper.claim, content.peek(SAMPLE))
    signers = writer.Signers.unlock(views, keeper.unlock, call.context.now())
    for note in signers.notes:
        call.say(note)
    return signers


def _report_signed(call: Call, kind: str, drafts: list[Draft]) -> None:
    for draft in drafts:
        made = draft.outline
        fields = made.algorithm, made.hash_id, f"{made.type:02X}", made.created, draft.public.hex
        call.status("SIG_CREATED", kind, *fields)


def _usual_name(call: Call, ending: str) -> str:
    ending = ".asc" if "armor" in call.options else ending
    return STANDARD if call.source == STANDARD else call.source + ending


def _detached(content: Chunks, signers: writer.Signers, armored: bool) -> Iterator[bytes]:
    yield writer.signature_file(writer.sign_detached(content, signers), armored=armored)


def _without_last_line_end(text: Chunks) -> Iterator[bytes]:
    """gpg takes the one before the signature for it, and gives that back on reading."""
    held = b""
    for chunk in text:
        held += chunk
        yield held[:-2]
        held = held[-2:]
    yield held[:-1].removesuffix(b"\r") if held.endswith(b"\n") else held


def sign(call: Call) -> None:
    options, armored = call.options, "armor" in call.options
    if "recipient" in options:
        raise UsageError(tr("The option --recipient goes only with --encrypt."))
    is_clear, is_detached = "clearsign" in options, "detach-sign" in options
    keeper, content = Keeper(call, Need.SIGN), Source(call.read(call.source))
    name = _usual_name(call, ".asc" if is_clear else ".sig" if is_detached else ".gpg")
    with call.output(name, is_armor=armored and not is_clear) as write:
        signers = _unlocked(call, keeper, content)
        drafts = signers.drafts(text=is_clear)  # Like those that the writer makes.
        call.status("BEGIN_SIGNING", f"H{drafts[0].outline.hash_id}")
        if is_clear:
            kind, chunks = "C", writer.clearsign(_without_last_line_end(content), signers)
        elif is_detached:
            kind, chunks = "D", _detached(content, signers, armored)
        else:
            kind, chunks = "S", writer.sign_inline(content, signers, armored=armored)
        for chunk in chunks:
            write(chunk)
    _report_signed(call, kind, drafts)


def _should_compress(call: Call, content: Source) -> bool:
    if "compress-algo" in call.options:
        return False
    from pgpgui.operations.messages.encrypting import compression_pays

    return compression_pays(content.peek(_SAMPLED))


def encrypt(call: Call) -> None:
    options, armored = call.options, "armor" in call.options
    if ("encrypt" in options) != ("recipient" in options):
        raise UsageError(tr("The options --encrypt and --recipient go only together."))
    if "cipher-algo" in options and "encrypt" in options:
        raise UsageError(tr("The option --cipher-algo is not supported with recipients."))
    has_password = "symmetric" in options
    plan = negotiate(_recipients(call) if "encrypt" in options else [], has_password=has_password)
    for note in plan.notes:
        call.say(note)
    keeper, content = Keeper(call, Need.SIGN), Source(call.read(call.source))
    with call.output(_usual_name(call, ".gpg"), is_armor=armored) as write:
        signers = _unlocked(call, keeper, content) if "sign" in options else writer.NO_SIGNERS
        message = writer.encrypt(
            content,
            plan,
            passwords=[keeper.new_password()] if has_password else [],
            signers=signers,
            name=b"" if call.source == STANDARD else file_names.for_message(Path(call.source).name),
            compress=_should_compress(call, content),
            armored=armored,
        )
        call.status("BEGIN_ENCRYPTION")
        for chunk in message:
            write(chunk)
    _report_signed(call, "S", signers.drafts(text=False, plan=plan, has_password=has_password))
    call.status("END_ENCRYPTION")

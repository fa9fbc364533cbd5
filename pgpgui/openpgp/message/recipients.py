"""The Intended Recipient Fingerprint check (sections 5.2.3.36 and 13.12).

It stops a recipient from passing a signed message off as one that was sent to someone else.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from pgpgui.language import tr
from pgpgui.openpgp.message.verdict import Check, Outcome, Topic
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import Signature


class OpenedWith(Enum):
    KEY = auto()
    PASSWORD = auto()
    SESSION_KEY = auto()


class EncryptedContext(NamedTuple):
    """How the innermost encryption around a signature was opened."""

    opened_with: OpenedWith
    # Of the certificate whose key opened it; or else of the intended recipients that are ours.
    fingerprints: frozenset[bytes]


def intended_recipients(signature: Signature) -> set[bytes]:
    return {each.fingerprint for each in signature.all(sub.INTENDED_RECIPIENT)}


def check_recipients(signature: Signature, context: EncryptedContext | None) -> Iterator[Check]:
    """One check, or none if the signature names nobody. Without `context` it was not encrypted."""
    intended = intended_recipients(signature)
    if not intended:
        return
    opened_with = context.opened_with if context else None
    if context and intended & context.fingerprints:
        yield Check(Topic.RECIPIENTS, Outcome.GOOD, tr("The signer meant this message for you."))
    elif opened_with is OpenedWith.SESSION_KEY:  # A session key is given to read another's mail.
        text = tr(
            "The signer meant this for certain keys; a session key cannot show that it is for you."
        )
        yield Check(Topic.RECIPIENTS, Outcome.GOOD, text, is_warning=True)
    elif opened_with is OpenedWith.PASSWORD:
        text = tr("The signer encrypted this to someone else, who may have put the password on it.")
        yield Check(Topic.RECIPIENTS, Outcome.INVALID, text)
    else:
        text = tr("The signer encrypted this to someone else, who has passed it on.")
        yield Check(Topic.RECIPIENTS, Outcome.INVALID, text)

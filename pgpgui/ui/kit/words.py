"""The same word, and the same icon, for the same thing everywhere."""

import re
from typing import NamedTuple

from PySide6.QtCore import QDateTime

from pgpgui.language import fill, tr, tr_as
from pgpgui.openpgp.cert.states import Status
from pgpgui.trust.levels import Validity


def without_accelerator(text: str) -> str:
    """Chinese has its letter in brackets, after the words."""
    return re.sub(r"\(&\w\)|&", "", text)


def local_day(timestamp: int) -> str:
    return QDateTime.fromSecsSinceEpoch(timestamp).toString("yyyy-MM-dd")


def local_time(timestamp: int) -> str:
    return QDateTime.fromSecsSinceEpoch(timestamp).toString("yyyy-MM-dd HH:mm")


def expiry(timestamp: int | None) -> str:
    return tr_as("expires", "Never") if timestamp is None else local_day(timestamp)


def key_facts(kind: str, created: int, expires: int | None) -> str:
    text = tr("{kind}. Created: {day}. Expires: {expiry}.")
    return fill(text, kind=kind, day=local_day(created), expiry=expiry(expires))


class Badge(NamedTuple):
    icon: str
    text: str


def status_badge(status: Status) -> Badge:
    return {
        Status.VALID: Badge("good", tr_as("state of a key", "Valid")),
        Status.EXPIRED: Badge("expired", tr("Expired")),
        Status.REVOKED: Badge("revoked", tr("Revoked")),
        Status.INVALID: Badge("bad", tr("Invalid")),
    }[status]


def validity_badge(validity: Validity) -> Badge:
    return {
        Validity.UNKNOWN: Badge("unknown", tr("Not confirmed")),
        Validity.MARGINAL: Badge("partial", tr("Partly confirmed")),
        Validity.FULL: Badge("verify", tr("Confirmed")),
        Validity.ULTIMATE: Badge("person", tr("You")),
    }[validity]

"""One key that a look-up found, with what is needed to decide about it."""

from PySide6.QtWidgets import QCheckBox, QFrame, QVBoxLayout

from pgpgui.exchange.query import By, Query, address_in, folded
from pgpgui.exchange.servers import Vks
from pgpgui.exchange.wkd import Directory
from pgpgui.language import isolated, tr, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.text import grouped, hexadecimal, visible
from pgpgui.operations.exchange.finding import Candidate
from pgpgui.operations.exchange.network import Place
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import badge, fixed_font, hint, label, literal, shortened
from pgpgui.ui.kit.words import Badge

_NAMES_SHOWN = 6
_BOX_LENGTH = 64


def _origin(place: Place, query: Query) -> str:
    if isinstance(place, Directory):
        return tr("From the address’s own domain, {host}.", host=place.host)
    if query.by is not By.ADDRESS:
        return tr("From {host}.", host=place.host)
    if isinstance(place, Vks):
        return tr("From {host}, which checks addresses by e-mail.", host=place.host)
    return tr("From {host}, where anyone may be able to publish in any name.", host=place.host)


def _remarks(candidate: Candidate, query: Query) -> list[Badge]:
    view, remarks = candidate.view, []
    if complaint := view.primary.complaint:
        remarks.append(Badge(words.status_badge(view.status).icon, complaint))
    if query.by is By.ADDRESS:
        named = [each for each in view.user_ids if address_in(each.text) == folded(query.text)]
        if named and all(each.status != Status.VALID for each in named):
            remarks.append(Badge("revoked", tr("This address is no longer valid on the key.")))
    elif query.text not in (view.fingerprint, hexadecimal(view.cert.key.key_id)):
        remarks.append(Badge("info", tr("What you looked for is one of its subkeys.")))
    if candidate.is_held:
        remarks.append(Badge("key", tr("It is in your keyring; importing adds what is new.")))
    return remarks


class CandidateCard(QFrame):
    def __init__(self, candidate: Candidate, query: Query) -> None:
        super().__init__()
        view, self.cert = candidate.view, candidate.cert
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.box = QCheckBox(literal(shortened(view.name, _BOX_LENGTH)))
        font = self.box.font()
        font.setBold(True)
        self.box.setFont(font)
        layout = QVBoxLayout(self)
        layout.setSpacing(4)
        layout.addWidget(self.box)
        # The box may have cut the first name short, and its end is the address.
        others = view.user_ids if len(view.name) > _BOX_LENGTH else view.user_ids[1:]
        for each in others[:_NAMES_SHOWN]:
            state = "" if each.status == Status.VALID else words.status_badge(each.status).text
            name = isolated(visible(each.text[:200]))
            layout.addWidget(label(name + (f" ({state})" if state else "")))
        if len(others) > _NAMES_SHOWN:
            more = len(others) - _NAMES_SHOWN
            layout.addWidget(hint(tr_count("and {count} more", "and {count} more", more)))
        fingerprint = label(grouped(view.fingerprint), selectable=True)
        fingerprint.setFont(fixed_font())
        layout.addWidget(fingerprint)
        key = view.cert.key
        facts = words.key_facts(key.material.name, key.created, view.primary.expires)
        layout.addWidget(label(facts))
        for remark in _remarks(candidate, query):
            layout.addWidget(badge(remark))
        for place in candidate.places:
            layout.addWidget(hint(_origin(place, query)))

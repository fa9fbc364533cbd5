"""Confirming a key. Its fingerprint is not shown here, so that it cannot be copied from itself."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.text import visible
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.trust.certifying import Certify
from pgpgui.trust.fingerprints import Comparison, compare, digits
from pgpgui.ui.features.trust.confirm_options import Options
from pgpgui.ui.kit.dialog import Dialog, add_row
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import (
    badge,
    clear,
    column,
    fixed_font,
    heading,
    hint,
    label,
    shortened,
    tab_widget,
)
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.views.direction import keep_cells_in_order
from pgpgui.ui.views.key_names import key_label


class ConfirmDialog(Dialog):
    def __init__(self, parent: QWidget, entry: Entry, signers: Sequence[Entry], now: int) -> None:
        super().__init__(parent, tr("Confirm a key"), tr("Confirm"), width=660)
        self._entry, self._now = entry, now
        self._given, self._result = QLineEdit(), QWidget()
        self._given.setFont(fixed_font())
        self._given.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self._given.textChanged.connect(lambda: self._compare())
        self._result_layout = column(self._result)
        self._user_ids = [e.text for e in entry.summary.user_ids if e.status == Status.VALID]
        self._names = self._name_list()
        ways = [(key_label(each), each.fingerprint) for each in signers]
        if not (signers and entry.is_claimed):
            ways.append((tr("None: only mark it as confirmed, with no passphrase"), ""))
        self._signer, self._can_sign = Choice(ways), bool(signers)
        self._privacy = hint()
        self._exportable = QCheckBox(tr("Let others see that I confirmed this key"))
        self._options = Options()
        page = self._first_page()
        if signers:
            tabs = tab_widget(tr("Parts of the form"))
            tabs.addTab(page, tr("Fingerprint"))
            tabs.addTab(self._options, tr("More options"))
            page = tabs
        title = tr(
            "Is this really the key of {name}?", name=shortened(entry.name or entry.label, 80)
        )
        self.body.addWidget(heading(title, 1.1))
        self.body.addWidget(page, 1)
        self._signer.currentIndexChanged.connect(lambda: self._follow_signer())
        self._follow_signer()
        self._compare()
        self._given.setFocus()

    def _name_list(self) -> QListWidget:
        names = QListWidget()
        keep_cells_in_order(names)
        for text in self._user_ids:
            QListWidgetItem(visible(text[:300]), names).setCheckState(Qt.CheckState.Checked)
        names.setFixedHeight(names.sizeHintForRow(0) * min(max(names.count(), 2), 5) + 6)
        return names

    def _first_page(self) -> QWidget:
        page = QWidget()
        form = FormLayout(page)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        advice = tr(
            "Anyone can make a key with any name. Get the fingerprint from its owner in a way that "
            "you trust, such as in person, by phone or from their own website, and type or paste "
            "it here."
        )
        form.addRow(label(advice))
        signing = (tr("&With my key:"), self._signer), ("", self._exportable)
        for name, field in (
            (tr("&Fingerprint:"), self._given),
            ("", self._result),
            (tr("&User IDs:"), self._names),
            ("", hint(tr("Leave out any name or address that you do not know to be theirs."))),
            *(signing if self._can_sign else ()),
            ("", self._privacy),
        ):
            add_row(form, name, field)
        return page

    def _follow_signer(self) -> None:
        """A mark has no terms, and nobody else can see it."""
        signs = bool(self._signer.value())
        self._options.setEnabled(signs)
        self._exportable.setEnabled(signs)
        self._exportable.setChecked(signs and self._exportable.isChecked())
        self._privacy.setText(
            tr("Otherwise it is local: it stays in this keyring and its backups.")
            if signs
            else tr("This is private: it stays in this keyring and its backups.")
        )

    def _comparison(self) -> Badge:
        typed, whole = self._given.text(), self._entry.fingerprint
        begun = tr_count(
            "Right so far: {typed} of {count} character.",
            "Right so far: {typed} of {count} characters.",
            len(whole),
            typed=len(digits(typed)),
        )
        different = tr(
            "This is not the key's fingerprint. Unless it was mistyped, the key is someone else's."
        )
        return {
            Comparison.EMPTY: Badge("info", tr("Enter the fingerprint that you were given.")),
            Comparison.BEGUN: Badge("partial", begun),
            Comparison.KEY_ID: Badge("warning", tr("That is only its end; ask for all of it.")),
            Comparison.SAME: Badge("good", tr("The fingerprint matches.")),
            Comparison.DIFFERENT: Badge("bad", different),
        }[compare(typed, whole)]

    def _compare(self) -> None:
        shown = self._comparison()
        clear(self._result_layout)
        self._result_layout.addWidget(badge(shown))
        self._result_layout.addStretch()
        self._given.setAccessibleDescription(shown.text)
        self.show_problem(None)

    def problem(self) -> str | None:
        request = self.request()
        if compare(request.given, request.fingerprint) is not Comparison.SAME:
            return tr("A key is confirmed only when the whole fingerprint matches.")
        if not request.user_ids:
            return tr("Choose at least one user ID.")
        if not request.signer:
            return None
        try:
            request.terms.subpackets(self._now)
        except BadData as error:
            return str(error)
        return None

    def request(self) -> Certify:
        """Its signer is empty where the key is only to be marked."""
        states = (self._names.item(row).checkState() for row in range(self._names.count()))
        pairs = zip(self._user_ids, states, strict=True)
        return Certify(
            self._entry.fingerprint,
            self._given.text(),
            tuple(text for text, state in pairs if state == Qt.CheckState.Checked),
            self._signer.value(),
            self._options.terms(exportable=self._exportable.isChecked()),
        )

"""The terms of a certification that few people need."""

from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QWidget,
)

from pgpgui.language import tr
from pgpgui.trust.certification import FULL_AMOUNT, PARTIAL_AMOUNT
from pgpgui.trust.making import Terms
from pgpgui.ui.features.trust.wording import levels
from pgpgui.ui.kit.dialog import add_row
from pgpgui.ui.kit.fields import Choice, ExpiryField
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import hint, label


class Options(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._level = Choice((text, level) for level, text in levels().items())
        self._expiry, self._is_final = ExpiryField(None), QCheckBox(tr("Can never be withdrawn"))
        self._policy, self._notations = QLineEdit(), QPlainTextEdit()
        self._policy.setPlaceholderText(tr("Where you describe how you check keys"))
        self._notations.setPlaceholderText(tr("name@example.org=value, one to a line"))
        self._notations.setTabChangesFocus(True)
        self._notations.setFixedHeight(3 * self.fontMetrics().height())
        self._amount = Choice(
            (
                (tr("No"), 0),
                (tr("Partly: it takes three such introducers"), PARTIAL_AMOUNT),
                (tr("Fully: the keys that they confirm are confirmed"), FULL_AMOUNT),
            )
        )
        self._depth, self._domain, reach = QSpinBox(), QLineEdit(), QWidget()
        self._depth.setRange(1, 255)
        self._depth.setAccessibleName(tr("Depth"))
        self._domain.setAccessibleName(tr("Only for the domain"))
        self._domain.setPlaceholderText(tr("any domain"))
        row = QHBoxLayout(reach)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._depth)
        row.addWidget(label(tr("Only for the domain:"), wrap=False))
        row.addWidget(self._domain, 1)
        reach.setAccessibleName(tr("Reach of the trust signature"))
        reach.setEnabled(False)
        self._amount.currentIndexChanged.connect(lambda: reach.setEnabled(self._amount.value() > 0))
        form = FormLayout(self)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, field in (
            (tr("I checked who it is:"), self._level),
            (tr("Expires:"), self._expiry),
            ("", self._is_final),
            (tr("Policy URL:"), self._policy),
            (tr("Notations:"), self._notations),
            (tr("Make an introducer:"), self._amount),
            (tr("Depth:"), reach),
            ("", hint(tr("This makes a trust signature. Above depth 1 they may appoint others."))),
        ):
            add_row(form, name, field)

    def terms(self, *, exportable: bool) -> Terms:
        lines = filter(str.strip, self._notations.toPlainText().splitlines())
        pairs = (line.partition("=") for line in lines)
        amount = self._amount.value()
        return Terms(
            level=self._level.value(),
            exportable=exportable,
            expires=self._expiry.value(),
            revocable=not self._is_final.isChecked(),
            policy_url=self._policy.text().strip(),
            notations=tuple((name.strip(), value.strip()) for name, _, value in pairs),
            depth=self._depth.value() if amount else 0,
            amount=amount,
            domain=self._domain.text().strip() if amount else "",
        )

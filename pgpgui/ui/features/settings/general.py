"""Defaults, passphrase time and appearance."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from pgpgui.language import tr, tr_as
from pgpgui.operations.settings import change_settings
from pgpgui.store import fields
from pgpgui.system.languages import ENGLISH, available
from pgpgui.ui.kit import speaking, theme
from pgpgui.ui.kit.dialog import add_row
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.kit.words import without_accelerator
from pgpgui.ui.shell.hooks import SettingsPage
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label


def general_page(shell: Shell) -> SettingsPage:
    page, listing = QWidget(), shell.listing
    form = FormLayout(page)
    form.setContentsMargins(12, 12, 12, 12)
    form.setVerticalSpacing(8)
    own = ((key_label(entry, short=True), entry.fingerprint) for entry in listing.own)
    signer = Choice[str | None]([(tr("The newest of my keys"), None), *own])
    signer.choose(listing.setting(fields.DEFAULT_SIGNER))
    add_row(form, tr("&Default key:"), signer)
    boxes = {
        fields.ENCRYPT_TO_SELF: QCheckBox(tr("Also encrypt for &me")),
        fields.SIGN_WHEN_ENCRYPTING: QCheckBox(tr("&Sign what I encrypt")),
        fields.ARMOR: QCheckBox(tr("Write files as &text (armor)")),
    }
    for index, (field, box) in enumerate(boxes.items()):
        box.setChecked(listing.setting(field))
        box.setAccessibleName(without_accelerator(box.text()))
        add_row(form, "" if index else tr("By default:"), box)
    # Translators: follows any number, so use an abbreviation if the word would change.
    minutes = QSpinBox(minimum=1, maximum=24 * 60, suffix=tr(" minutes"))
    minutes.setValue(listing.setting(fields.PASSPHRASE_MINUTES))
    add_row(form, tr("&Remember passphrases for:"), minutes)
    looks = (
        (tr_as("appearance", "As the system"), theme.SYSTEM),
        (tr_as("appearance", "Light"), theme.LIGHT),
        (tr_as("appearance", "Dark"), theme.DARK),
    )
    look = Choice(looks)
    look.choose(str(shell.state.value("theme", theme.SYSTEM)))
    add_row(form, tr("&Appearance:"), look)
    names = ((speaking.native_name(each), each) for each in (ENGLISH, *available()))
    language = Choice([(tr_as("language", "As the system"), ""), *names])
    language.choose(was_set := str(shell.state.value(speaking.SETTING, "")))
    add_row(form, tr("&Language:"), language)

    def save() -> None:
        values: dict[fields.Field[Any], object] = {
            fields.DEFAULT_SIGNER: signer.value(),
            fields.PASSPHRASE_MINUTES: minutes.value(),
            **{field: box.isChecked() for field, box in boxes.items()},
        }
        shell.run("", lambda context: change_settings(context, values), writes=True)
        shell.state.setValue("theme", look.value())
        theme.apply_theme(look.value())
        if language.value() != was_set:
            shell.state.setValue(speaking.SETTING, language.value())
            shell.notify(tr("The language changes when you next start pgpgui."), tone=Tone.INFO)

    return SettingsPage(tr("General"), page, save)

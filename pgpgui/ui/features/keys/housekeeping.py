"""Disabling keys, private notes, groups, the default signing key, and minimal export."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, listed, tr, tr_count
from pgpgui.openpgp.text import visible
from pgpgui.operations.keys.exporting import export_to_file
from pgpgui.operations.keys.housekeeping import set_default_signer, set_disabled
from pgpgui.operations.keys.listing import Entry
from pgpgui.store.fields import DEFAULT_SIGNER, DISABLED, GROUPS, NOTE
from pgpgui.system.files import Target, shown
from pgpgui.ui.features.keys.notes import edit_note
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.widgets import Notice, Step, Tone, badge, column, heading
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.actions import Action, one_key, one_own_key, some_keys
from pgpgui.ui.shell.hooks import Detail, Panel
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name


def install(shell: Shell) -> None:
    def selected() -> list[str]:
        return [entry.fingerprint for entry in shell.selection]

    def add_to_group() -> None:
        from pgpgui.ui.features.keys import groups

        groups.add_to_group(shell, selected())

    def manage_groups() -> None:
        from pgpgui.ui.features.keys import groups

        groups.manage_groups(shell)

    def could_be_default(selection: Sequence[Entry]) -> bool:
        return (
            one_own_key(selection)
            and selection[0].fingerprint != shell.listing.setting(DEFAULT_SIGNER)
            and selection[0] in shell.listing.signers
        )

    for action in (
        Action(
            "note",
            tr("Private &note…"),
            lambda: edit_note(shell, shell.selection[0]),
            one_key,
            "edit",
        ),
        Action(
            "add-to-group",
            tr("Add to a &group…"),
            add_to_group,
            some_keys,
            "group",
        ),
        Action(
            "default-signer",
            tr("Make it &my default key"),
            lambda: _make_default(shell, shell.selection[0]),
            could_be_default,
        ),
        Action(
            "disable",
            tr("Dis&able"),
            lambda: _disable(shell, selected(), True),
            lambda selection: not all(entry.mark(DISABLED) for entry in selection),
            "disabled",
        ),
        Action(
            "enable",
            tr("&Enable"),
            lambda: _disable(shell, selected(), False),
            lambda selection: any(entry.mark(DISABLED) for entry in selection),
        ),
        Action(
            "export-minimal",
            tr("Export &minimal public key…"),
            lambda: _export_minimal(shell, selected()),
            some_keys,
        ),
        Action("groups", tr("&Groups…"), manage_groups, icon="group"),
    ):
        shell.actions.add(action)
    shell.hooks.panels.append(Panel("housekeeping", lambda detail: _section(shell, detail)))


def _disable(shell: Shell, fingerprints: Sequence[str], disabled: bool) -> None:
    if disabled:
        one = tr("Disabled. The key is no longer offered, but it still decrypts and verifies.")
        many = tr_count(
            "Disabled {count} key. It is no longer offered, but still decrypts and verifies.",
            "Disabled {count} keys. They are no longer offered, but still decrypt and verify.",
            len(fingerprints),
        )
    else:
        one = tr("The key is enabled.")
        many = tr_count("{count} key is enabled.", "{count} keys are enabled.", len(fingerprints))
    shell.run(
        "",
        lambda context: set_disabled(context, fingerprints, disabled),
        lambda _: shell.notify(one if len(fingerprints) == 1 else many),
        writes=True,
    )


def _make_default(shell: Shell, entry: Entry) -> None:
    text = tr("The key of {name} now comes first for signing, and for encrypting to yourself.")
    shell.run(
        "",
        lambda context: set_default_signer(context, entry.fingerprint),
        lambda _: shell.notify(fill(text, name=entry.label)),
        writes=True,
    )


def _export_minimal(shell: Shell, fingerprints: Sequence[str]) -> None:
    text = tr("Saved {file}, without photos and other people's confirmations.")

    def save(target: Target) -> None:
        shell.run(
            tr("Exporting keys"),
            lambda context: export_to_file(context, fingerprints, target, smallest=True),
            lambda path: shell.notify(fill(text, file=shown(path)), [show_in_folder(path)]),
        )

    suggested = file_name(shell, fingerprints, "-minimal.asc")
    choose_target(shell.window, tr("Export minimal public key"), suggested, save)


def _section(shell: Shell, detail: Detail) -> QWidget | None:
    entry, listing = detail.entry, shell.listing
    name, rows = entry.fingerprint, list[QWidget]()
    if listing.setting(DEFAULT_SIGNER) == name:
        rows.append(badge(Badge("sign", tr("Your default key"))))
    if groups := [group for group, held in listing.setting(GROUPS).items() if name in held]:
        rows.append(
            badge(Badge("group", tr("Groups: {names}", names=listed(map(visible, groups)))))
        )
    if note := entry.mark(NOTE):
        rows.append(badge(Badge("edit", visible(note, multiline=True))))
    if entry.mark(DISABLED):
        text = tr("Disabled: it is not offered for encrypting or signing.")
        enable = Step(tr("Enable"), lambda: _disable(shell, [name], False))
        rows.append(Notice(Tone.INFO, text, [enable]))
    if not rows:
        return None
    made = QWidget()
    layout = column(made)
    for row in (heading(tr("In this keyring")), *rows):
        layout.addWidget(row)
    return made

"""Changing one's own keys, and showing the parts of anyone's."""

from collections.abc import Callable
from functools import partial

from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.revoking import is_guarded
from pgpgui.ui.features.keys.editing import expiry, identities, revokers, revoking, subkeys
from pgpgui.ui.features.keys.editing.health import health_section
from pgpgui.ui.features.keys.editing.identity_tab import identity_tab
from pgpgui.ui.features.keys.editing.passphrase import change_passphrase
from pgpgui.ui.features.keys.editing.subkey_tab import subkey_tab
from pgpgui.ui.features.keys.editing.workflow import with_key
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action, Menu, one_key, one_own_key
from pgpgui.ui.shell.hooks import Claim, Panel
from pgpgui.ui.shell.shell import Shell

_Start = Callable[[Shell, CertView], object]


def install(shell: Shell) -> None:
    def on_selected(start: _Start) -> None:
        with_key(shell, shell.selection[0].fingerprint, start)

    def add(menu: Menu, place: int, name: str, text: str, start: _Start, icon: str = "") -> None:
        needs = one_key if start is subkeys.export_for_ssh else one_own_key
        shell.actions.add(Action(name, text, partial(on_selected, start), menu, place, needs, icon))

    edit, share = partial(add, Menu.KEY_EDIT), partial(add, Menu.KEY_SHARE)
    edit(0, "change-expiry", tr("&Expiry date…"), expiry.change_expiry, "calendar")
    edit(1, "change-passphrase", tr("&Passphrase…"), change_passphrase, "own-key")
    edit(10, "add-user-id", tr("Add &user ID…"), identities.add_user_id, "add")
    edit(11, "add-photo", tr("Add p&hoto…"), identities.add_photo)
    edit(12, "add-subkey", tr("Add &subkey…"), subkeys.add_subkey)
    edit(20, "name-revoker", tr("Name a &designated revoker…"), revokers.name_revoker)
    edit(21, "save-revocation", tr("Save a revocation &certificate…"), revoking.save_certificate)
    edit(22, "revoke-key", tr("&Revoke the key…"), revoking.revoke_key, "revoked")
    share(30, "export-ssh", tr("Export for Open&SSH…"), subkeys.export_for_ssh)
    share(31, "export-subkeys", tr("Export secret su&bkeys only…"), subkeys.export_subkeys)
    hooks = shell.hooks
    hooks.panels.extend(
        (
            Panel(10, partial(health_section, shell)),
            Panel(11, partial(revokers.revoker_section, shell)),
            Panel(10, partial(identity_tab, shell), tr("User IDs")),
            Panel(20, partial(subkey_tab, shell), tr("Subkeys")),
        )
    )
    hooks.claims.append(Claim(is_guarded, partial(revoking.open_guarded, shell)))
    hooks.imported.append(partial(revoking.steps_after_import, shell))
    banners = expiry.RenewalBanners(shell)
    shell.listing_changed.connect(lambda: banners.update())

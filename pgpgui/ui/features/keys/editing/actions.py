"""The menu entries, panels and banners for changing a key."""

from collections.abc import Callable
from functools import partial

from pgpgui.language import tr
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.keys.revoking import is_guarded
from pgpgui.ui.features.keys.editing import expiry, identities, revokers, revoking, subkeys
from pgpgui.ui.features.keys.editing.health import health_section
from pgpgui.ui.features.keys.editing.identity_tab import identity_tab
from pgpgui.ui.features.keys.editing.passphrase import change_passphrase
from pgpgui.ui.features.keys.editing.subkey_tab import subkey_tab
from pgpgui.ui.features.keys.editing.workflow import with_key
from pgpgui.ui.shell.actions import Action, Needs, one_key, one_own_key
from pgpgui.ui.shell.hooks import Claim, Panel
from pgpgui.ui.shell.shell import Shell

_Start = Callable[[Shell, CertView], object]


def install(shell: Shell) -> None:
    def on_selected(start: _Start) -> None:
        with_key(shell, shell.selection[0].fingerprint, start)

    def add(
        name: str, text: str, start: _Start, icon: str = "", needs: Needs = one_own_key
    ) -> None:
        shell.actions.add(Action(name, text, partial(on_selected, start), needs, icon))

    add("change-expiry", tr("&Expiry date…"), expiry.change_expiry, "calendar")
    add("change-passphrase", tr("&Passphrase…"), change_passphrase, "own-key")
    add("add-user-id", tr("Add &user ID…"), identities.add_user_id, "add")
    add("add-photo", tr("Add p&hoto…"), identities.add_photo)
    add("add-subkey", tr("Add &subkey…"), subkeys.add_subkey)
    add("name-revoker", tr("Name a &designated revoker…"), revokers.name_revoker)
    add("save-revocation", tr("Save a revocation &certificate…"), revoking.save_certificate)
    add("revoke-key", tr("&Revoke the key…"), revoking.revoke_key, "revoked")
    add("export-ssh", tr("Export for Open&SSH…"), subkeys.export_for_ssh, needs=one_key)
    add("export-subkeys", tr("Export secret su&bkeys only…"), subkeys.export_subkeys)
    hooks = shell.hooks
    hooks.panels.extend(
        (
            Panel("health", partial(health_section, shell)),
            Panel("revokers", partial(revokers.revoker_section, shell)),
            Panel("user-ids", partial(identity_tab, shell), tr("User IDs")),
            Panel("subkeys", partial(subkey_tab, shell), tr("Subkeys")),
        )
    )
    hooks.claims.append(Claim(is_guarded, partial(revoking.open_guarded, shell)))
    hooks.imported.append(partial(revoking.steps_after_import, shell))
    banners = expiry.RenewalBanners(shell)
    shell.listing_changed.connect(lambda: banners.update())

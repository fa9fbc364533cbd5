"""Claiming a saved mail among what is dropped or opened."""

from pgpgui.operations.context import Context
from pgpgui.system.files import Input
from pgpgui.ui.shell.hooks import Claim
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    # Both import when first called, as the library for mail is slow to load.
    def fits(context: Context, source: Input) -> bool:
        from pgpgui.operations.messages.opening_mail import is_pgp_mail

        return is_pgp_mail(context, source)

    def show(source: Input) -> None:
        from pgpgui.ui.features.messages.mail.dialog import show_mail

        show_mail(shell, source)

    shell.hooks.claims.append(Claim(fits, show))

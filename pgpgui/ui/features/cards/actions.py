"""The menu entries for cards. Nothing is loaded, and no reader touched, until one is chosen."""

from collections.abc import Sequence

from pgpgui.language import tr
from pgpgui.operations.keys.listing import Entry
from pgpgui.ui.kit.widgets import Step
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def _one_secret_here(selection: Sequence[Entry]) -> bool:
    return len(selection) == 1 and selection[0].summary.has_real_secret


def install(shell: Shell) -> None:
    def show_cards() -> None:
        from pgpgui.ui.features.cards.view import CardsDialog

        CardsDialog(shell).ask()

    def move() -> None:
        from pgpgui.ui.features.cards.moving import move_to_card

        move_to_card(shell, shell.selection[0].fingerprint)

    shell.actions.add(Action("cards", tr("S&mart cards…"), show_cards, icon="card"))
    shell.actions.add(
        Action("move-to-card", tr("&Move to a card…"), move, _one_secret_here, "card")
    )
    shell.hooks.welcome.append(lambda: [Step(tr("Use my smart card"), show_cards, "card")])

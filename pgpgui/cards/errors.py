"""What can go wrong with a card."""

from pgpgui.language import tr
from pgpgui.openpgp.errors import UnusableKey


class CardError(UnusableKey):
    pass


class NoService(CardError):
    def __init__(self) -> None:
        super().__init__(
            tr(
                "This computer's smart card service is not running. On Linux, install the "
                "packages pcscd and libpcsclite1."
            )
        )


class NoCard(CardError):
    def __init__(self) -> None:
        super().__init__(tr("No card is inserted."))


class Busy(CardError):
    def __init__(self) -> None:
        super().__init__(tr("Another program holds the card. Most often that is GnuPG's scdaemon."))


class Removed(CardError):
    def __init__(self) -> None:
        super().__init__(
            tr("The card was pulled out, or stopped answering. Insert it and try again.")
        )


class Garbled(CardError):
    def __init__(self) -> None:
        super().__init__(tr("The card's answer made no sense."))


class Refused(CardError):
    """The card answered with a status other than success (section 7.9)."""

    def __init__(self, status: int) -> None:
        super().__init__(tr("The card refused this, with status {code:04X}.", code=status))
        self.status = status


class WrongPin(CardError):
    pass

"""How asking a server can fail. Each kind has its own sentence."""

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.errors import PgpError


class NetworkError(PgpError):
    pass


class Offline(PgpError):
    """Not a `NetworkError`, which is about one server and lets the others be asked."""

    def __init__(self) -> None:
        super().__init__(tr("pgpgui is set to work offline. Turn that off in the Keyring menu."))


class NotFound(NetworkError):
    def __init__(self, host: str) -> None:
        super().__init__(tr("{host} has no such key.", host=host))


class BadAnswer(NetworkError):
    pass


class OnlyRevocation(NetworkError):
    def __init__(self, host: str) -> None:
        super().__init__(
            tr(
                "{host} sent a revocation instead of a key, as servers do for a revoked key. It "
                "could not be verified with any matching key that is here or was found.",
                host=host,
            )
        )


class NotPublished(NetworkError):
    """The server answered an upload with success, but does not have what was sent."""


class Unavailable(NetworkError):
    """Asking the same server for the next key would do no better."""


class RateLimited(Unavailable):
    def __init__(self, host: str, seconds: int | None) -> None:
        if seconds:
            text = tr_count(
                "{host} has had too many requests from here; try again in {count} second.",
                "{host} has had too many requests from here; try again in {count} seconds.",
                seconds,
                host=host,
            )
        else:
            text = tr(
                "{host} has had too many requests from here; try again in a few minutes.", host=host
            )
        super().__init__(text)


class Unreachable(Unavailable):
    pass


class NoSuchHost(Unreachable):
    """The name has no address, or a proxy, which looks names up for us, could not reach it."""


class BadCertificate(Unavailable):
    def __init__(self, host: str, reason: str) -> None:
        super().__init__(
            tr(
                "The TLS certificate of {host} cannot be trusted ({reason}), so nothing was sent. "
                "Someone may be listening in, or this computer's clock may be wrong.",
                host=host,
                reason=reason,
            )
        )

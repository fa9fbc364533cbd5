"""What the web of trust needs to know about one key at one time."""

from typing import NamedTuple, Self

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.trust.certification import in_force, verified


class Key(NamedTuple):
    status: Status
    user_ids: frozenset[str]  # Those that their holder has signed, and that still hold.

    @classmethod
    def of(cls, view: CertView) -> Self:
        live = (each.text for each in view.user_ids if each.status == Status.VALID)
        return cls(view.status, frozenset(live))

    def holds(self, user_id: str) -> bool:
        return self.status == Status.VALID and user_id in self.user_ids


def vouches_for(authority: CertView, subject: CertView, user_id: str) -> bool:
    """Whether `authority` itself confirms this user ID, at the time of `subject`."""
    if authority.status != Status.VALID or not Key.of(subject).holds(user_id):
        return False
    statements = verified(subject.cert, user_id, authority.cert.key)
    is_own = authority.cert.key == subject.cert.key
    return is_own or in_force(statements, subject.policy, subject.time) is not None

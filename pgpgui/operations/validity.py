"""How far each user ID in the keyring is confirmed."""

from collections.abc import Mapping, Sequence

from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.context import Context
from pgpgui.store.fields import OWNER_TRUST
from pgpgui.store.summary import Summary
from pgpgui.trust.levels import OwnerTrust, Validity

Validities = Mapping[str, Mapping[str, Validity]]
"""By fingerprint, then by user ID. Whatever is absent is unknown."""


def validities(context: Context, summaries: Sequence[Summary]) -> Validities:
    with context.keyring.reading() as store:
        marks = store.all_marks()
    return {
        key.fingerprint: {
            user_id.text: Validity.ULTIMATE
            for user_id in key.user_ids
            if user_id.status == Status.VALID
        }
        for key in summaries
        if key.standing.status == Status.VALID
        and marks.get(key.fingerprint, {}).get(OWNER_TRUST.name) == OwnerTrust.ULTIMATE
    }

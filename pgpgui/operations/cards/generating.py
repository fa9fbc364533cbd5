"""Making a key on a card, from which it can never be backed up."""

from dataclasses import dataclass

from pgpgui.cards.access import Access
from pgpgui.cards.card import Card
from pgpgui.cards.key import CardKey
from pgpgui.cards.kinds import FOR_NEW_KEYS
from pgpgui.cards.state import Slot, State
from pgpgui.openpgp.cert.generate import bind_subkey, self_signed
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.identity import join_user_id
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.text import visible
from pgpgui.operations.card_holder import User
from pgpgui.operations.cards.managing import require_as_seen
from pgpgui.operations.cards.moving import prove
from pgpgui.operations.context import Context, Need
from pgpgui.operations.keys.creating import keep_new_key, user_id_problem

SLOTS = Slot.SIGNATURE, Slot.DECRYPTION


@dataclass(frozen=True)
class NewCardKey:
    name: str
    email: str
    expires: int | None
    family: str


def generate_on_card(context: Context, seen: State, request: NewCardKey) -> str:
    """Returns its fingerprint. The user has agreed to lose what was `seen` in `SLOTS`."""
    if problem := user_id_problem(request.name, request.email):
        raise BadData(problem)
    access, now = Access(User(context, Need.CHANGE)), context.now()
    kinds = dict(zip(SLOTS, FOR_NEW_KEYS[request.family], strict=True))

    def generate(card: Card) -> list[PublicKey]:
        require_as_seen(card, seen)
        for slot, kind in kinds.items():
            card.require_room(slot, kind)
            card.require_sound_generator(kind)
        return [card.generate_key(slot, kind, now) for slot, kind in kinds.items()]

    keys = access.put_keys(seen, generate)
    user_id = join_user_id(request.name, request.email)
    primary, subkey = (CardKey(access, key, visible(user_id)) for key in keys)
    prove(access, seen, Slot.DECRYPTION, subkey.public, visible(user_id))
    cert = self_signed(primary, KeyFlags.CERTIFY | KeyFlags.SIGN, [user_id], request.expires)
    cert = bind_subkey(cert, primary, subkey, KeyFlags.ENCRYPT, request.expires)
    return keep_new_key(context, cert.on_card(keys, seen.aid), primary)

"""The warning that an address has more than one key."""

from pgpgui.language import fill, tr
from pgpgui.openpgp.text import visible
from pgpgui.operations.keys.listing import Listing
from pgpgui.trust.addresses import addresses_in
from pgpgui.ui.views.key_names import fingerprint_end


def namesake_warning(listing: Listing, fingerprint: str) -> str:
    """Empty where there is none. The first key may be the false one, until it is confirmed."""
    other = listing.namesakes.get(fingerprint)
    if other is None:
        return ""
    if other.came_first:
        text = tr(
            "This is a second key for {address}. The one that was here first ({fingerprint}) does "
            "not vouch for it, "
            "so it may be someone else's."
        )
    else:
        levels = listing.entries[fingerprint].validities.items()
        if any(e.is_confirmed and other.address in addresses_in(name) for name, e in levels):
            return ""
        text = tr(
            "A second key for {address} ({fingerprint}) came after this one. Either may be someone "
            "else's."
        )
    address = visible(other.address[:200])
    return fill(text, address=address, fingerprint=fingerprint_end(other.fingerprint))

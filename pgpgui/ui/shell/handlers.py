"""Actions that take arguments, and so are in no menu."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from pathlib import Path
from typing import TYPE_CHECKING

from pgpgui.openpgp.cert.parse import Found
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.messages.classifying import Item
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.system.files import Input

if TYPE_CHECKING:
    from pgpgui.operations.messages.batch import Result
    from pgpgui.operations.messages.opening_files import Received


class Purpose(Enum):
    """What the user came for. It decides only about input that is not recognised."""

    ANY = auto()
    IMPORT = auto()
    OPEN = auto()


class Handlers:
    """The subject named above each sets it when it is installed, and any subject may call it."""

    # intake
    take: Callable[[Sequence[Input], Purpose], None]  # As if they had been dropped.
    take_for: Callable[[Sequence[Input], Sequence[Addressee]], None]  # On these people.

    # keys
    import_sources: Callable[[Sequence[Input]], None]  # Asks before it imports a revocation.
    import_found: Callable[[list[Found]], None]  # Asks nothing, and empties the list.
    export_public: Callable[[Sequence[str]], None]  # By fingerprint.

    # messages
    encrypt_paths: Callable[[Sequence[Path], Sequence[Addressee]], None]
    open_items: Callable[[Sequence[Item]], None]
    show_opened: Callable[["Result[Item, Received]", bool], None]  # And whether as legacy.

    # exchange
    look_up: Callable[[str, str], None]  # A fingerprint, and one more address to ask, if any.

    # backup
    back_up_keys: Callable[[Sequence[Entry], Callable[[], object] | None], None]  # And what then.

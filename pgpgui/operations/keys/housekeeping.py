"""The user's own bookkeeping on keys. None of it is ever exported with a key."""

import unicodedata
from collections.abc import Iterable, Sequence

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.cert.selection import signing_key
from pgpgui.openpgp.errors import BadData, UnusableKey
from pgpgui.operations.context import Context
from pgpgui.store.fields import DEFAULT_SIGNER, DISABLED, GROUPS, NOTE

_NOTE_LENGTH = 10_000
_NAME_LENGTH = 100


def set_disabled(context: Context, fingerprints: Sequence[str], disabled: bool) -> None:
    with context.keyring.writing() as store:
        for fingerprint in fingerprints:
            store.set_mark(fingerprint, DISABLED, disabled)


def note_problem(note: str) -> str | None:
    is_long = len(note) > _NOTE_LENGTH
    if not is_long:
        return None
    return tr_count(
        "A note can have at most {count:,} character.",
        "A note can have at most {count:,} characters.",
        _NOTE_LENGTH,
    )


def set_note(context: Context, fingerprint: str, note: str) -> None:
    if problem := note_problem(note):
        raise BadData(problem)
    with context.keyring.writing() as store:
        store.set_mark(fingerprint, NOTE, note.strip())


def set_default_signer(context: Context, fingerprint: str | None) -> None:
    if fingerprint:
        view = context.view(fingerprint).with_legacy()
        if not view.cert.has_secret:
            raise UnusableKey(
                tr("The secret key of {name} is not here, so it cannot sign.", name=view.name)
            )
        signing_key(view)
    with context.keyring.writing() as store:
        store.set_setting(DEFAULT_SIGNER, fingerprint)


def group_name_problem(name: str, others: Iterable[str]) -> str | None:
    name = name.strip()
    if not name:
        return tr("Give the group a name.")
    if len(name) > _NAME_LENGTH or any(unicodedata.category(each) == "Cc" for each in name):
        return tr_count(
            "A group's name is one line of at most {count} character.",
            "A group's name is one line of at most {count} characters.",
            _NAME_LENGTH,
        )
    if name.casefold() in (other.casefold() for other in others):
        return tr("There is already a group of that name.")
    return None


def save_group(
    context: Context, name: str, members: Sequence[str], *, replacing: str | None = None
) -> None:
    """A new group, or the one called `replacing` under this name and with these members."""
    with context.keyring.writing() as store:
        groups = {each: held for each, held in store.setting(GROUPS).items() if each != replacing}
        if problem := group_name_problem(name, groups):
            raise BadData(problem)
        if not members:
            raise BadData(tr("A group needs at least one key."))
        groups[name.strip()] = list(dict.fromkeys(members))
        store.set_setting(GROUPS, dict(sorted(groups.items(), key=lambda g: g[0].casefold())))


def delete_group(context: Context, name: str) -> None:
    with context.keyring.writing() as store:
        groups = store.setting(GROUPS)
        store.set_setting(GROUPS, {each: held for each, held in groups.items() if each != name})

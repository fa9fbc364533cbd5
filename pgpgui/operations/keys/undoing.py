"""Taking back an import, or the deletion of public keys. It never removes or changes a secret."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.operations.context import Context
from pgpgui.operations.keys.deleting import leave_groups
from pgpgui.store.fields import GROUPS
from pgpgui.store.keyring import Transaction

T = TypeVar("T")


class _Key(NamedTuple):
    before: bytes | None  # Its packets, if it was here.
    after: bytes  # Their digest.
    marks: dict[str, Any]
    arrival: int


@dataclass(frozen=True)
class Undo:
    keys: dict[str, _Key] = field(repr=False)
    groups: dict[str, list[str]]


def _digest(packets: bytes | None) -> bytes:
    return hashlib.sha256(packets or b"").digest()


def undoably(context: Context, names: Iterable[str], change: Callable[[], T]) -> tuple[T, Undo]:
    """`names` are the fingerprints of the keys that `change` may touch."""
    with context.keyring.reading() as store:
        before = {name: store.packets(name) for name in names}
        marks, groups = store.all_marks(), store.setting(GROUPS)
        arrivals = store.arrivals()
    result = change()
    with context.keyring.reading() as store:
        after = {name: _digest(store.packets(name)) for name in before}
    changed = (name for name in before if _digest(before[name]) != after[name])
    keys = {
        name: _Key(before[name], after[name], marks.get(name, {}), arrivals.get(name, 0))
        for name in changed
    }
    return result, Undo(keys, groups)


def undo(context: Context, steps: Undo) -> int:
    """Returns how many keys stay as they are: they have changed since, or gained a secret."""
    with context.keyring.writing() as store:
        undone = set()
        for number, (name, key) in enumerate(steps.keys.items()):
            context.progress(number, len(steps.keys))
            if _put_back(store, name, key, context.now()):
                undone.add(name)
        leave_groups(store, {name for name in undone if not steps.keys[name].before})
        deleted = {name for name in undone if steps.keys[name].after == _digest(None)}
        groups = store.setting(GROUPS).copy()
        for group, members in steps.groups.items():
            if back := [each for each in members if each in deleted]:
                groups[group] = list(dict.fromkeys((*groups.get(group, ()), *back)))
        store.set_setting(GROUPS, groups)
    return len(steps.keys) - len(undone)


def _put_back(store: Transaction, name: str, key: _Key, now: int) -> bool:
    packets = store.packets(name)
    if _digest(packets) != key.after:
        return False
    old, new = (read_cert(each) if each else None for each in (key.before, packets))
    if (old.secret_material if old else set()) != (new.secret_material if new else set()):
        return False
    if old is None:
        store.delete(name)
        return True
    store.put(old, now)
    if new is None:
        store.set_arrival(name, key.arrival)
        for mark, value in key.marks.items():
            store.set_raw_mark(name, mark, value)
    return True

"""Validity on Debian's keyring: how long it takes, and how far GnuPG agrees.

Run with `python -m tests.bench.trust [SEED]`. Ten keys are ultimately trusted, and half of the
rest marginal or full.
"""

import os
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.store.keyring import Keyring
from pgpgui.trust.levels import OwnerTrust
from tests.support.peers import Gpg, run
from tests.support.webs import gpg_validities, ownertrust_file

KEYRING = Path("/usr/share/keyrings/debian-keyring.gpg")
CHANGES = ("unknown", "full"), ("full", "never"), ("ultimate", "unknown"), ("marginal", "ultimate")


def _processor_time():
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def timed(title, work):
    """Returns the processor time, which other programs on the machine disturb least."""
    wall, processor = time.perf_counter(), _processor_time()
    work()
    wall, processor = time.perf_counter() - wall, _processor_time() - processor
    print(f"{title:56}{wall:7.2f} s {processor:7.2f} s of processor time", flush=True)
    return processor


def choose_owners(fingerprints, dice):
    shuffled = dice.sample(fingerprints, len(fingerprints))
    roots, rest = shuffled[:10], shuffled[10:]
    owners = {key: dice.choice(["marginal", "full"]) for key in rest[: len(rest) // 2]}
    return dict.fromkeys(roots, "ultimate") | owners


def fill(context, seed):
    """Returns the owner trusts, and the keys in order of how much they have certified."""
    certs = read_certs([KEYRING.read_bytes()])
    owners = choose_owners([cert.fingerprint for cert in certs], random.Random(seed))
    with context.keyring.writing() as store:
        for cert in certs:
            store.put(cert, context.now())
    for trust in set(owners.values()):
        set_owner_trust(context, [k for k in owners if owners[k] == trust], OwnerTrust(trust))
    print(f"{len(certs)} keys, {dict(Counter(owners.values()))}, seed {seed}")
    made = Counter(
        key_id for cert in certs for s in cert.unverified_signatures for key_id in s.issuer_ids
    )
    return owners, [c.fingerprint for c in sorted(certs, key=lambda c: -made[c.key.key_id])]


def time_changes(context, owners, confirmed):
    """Each change is to the key that has certified the most, and is then undone."""
    for old, new in CHANGES:
        key = next(each for each in confirmed if owners.get(each, "unknown") == old)
        set_owner_trust(context, [key], OwnerTrust(new))
        yield timed(f"after an owner's trust went from {old} to {new}", lambda: list_keys(context))
        set_owner_trust(context, [key], OwnerTrust(old))
    with context.keyring.writing() as store:
        largest = max(confirmed, key=lambda key: len(store.packets(key)))
        store.put(store.get(largest), context.now())
    yield timed("after the largest key was updated", lambda: list_keys(context))


def gnupg_validities(owners):
    with Gpg() as gpg:
        # Importing takes minutes, and GnuPG is far slower on a plain keyring than on a keybox.
        if kbxutil := shutil.which("kbxutil"):
            gpg("--list-keys")  # Makes an empty keybox.
            with (gpg.home / "pubring.kbx").open("ab") as keybox:
                keybox.write(run(kbxutil, "--import-openpgp", KEYRING).stdout)
        else:
            gpg("--import", KEYRING)
        gpg("--import-ownertrust", data=ownertrust_file(owners))
        timed("GnuPG, first time", lambda: gpg("--check-trustdb"))
        found = gpg_validities(gpg.colons())
        key = next(key for key, trust in owners.items() if trust == "full")
        gpg("--import-ownertrust", data=ownertrust_file({key: "never"}))
        timed("GnuPG, after one owner's trust changed", lambda: gpg("--check-trustdb"))
        return found


def compare(listing, theirs):
    ours = {
        (key, each.text.encode().decode(errors="replace")): entry.validity(each.text).value
        for key, entry in listing.entries.items()
        for each in entry.summary.user_ids
    }
    pairs = {
        name: (ours.get(name, "unknown"), theirs.get(name, "unknown")) for name in ours | theirs
    }
    vouched = {name: pair for name, pair in pairs.items() if pair != ("unknown", "unknown")}
    differing = {name: pair for name, pair in vouched.items() if pair[0] != pair[1]}
    same = len(vouched) - len(differing)
    print(f"Agreement: {same} of {len(vouched)} vouched-for user IDs, {same / len(vouched):.2%}")
    for (key, text), (mine, other) in sorted(differing.items()):
        print(f"  {key} {text!a}: {mine} here, {other} in GnuPG")
    return same / len(vouched)


def main(seed=1):
    with tempfile.TemporaryDirectory() as home:
        context = Context(Keyring(Path(home)))
        owners, keys = fill(context, seed)
        first = timed("Listing with validity, first time", lambda: list_keys(context))
        timed("with nothing changed", lambda: list_keys(context))
        listing = list_keys(context)
        confirmed = [key for key in keys if listing.entries[key].validity().is_confirmed]
        later = max(time_changes(context, owners, confirmed))
    agreement = compare(listing, gnupg_validities(owners))
    met = {"5 s at first": first <= 5, "0.5 s later": later <= 0.5, "99%": agreement >= 0.99}
    missed = [target for target, is_met in met.items() if not is_met]
    return f"Missed: {', '.join(missed)}" if missed else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

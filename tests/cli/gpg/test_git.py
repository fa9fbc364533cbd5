"""The real git, with GnuPG as the judge of what it should be told."""

from pathlib import Path

from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.trust.levels import OwnerTrust
from tests.support.peers import status
from tests.support.product import own_key

FORMAT = "--format=%s|%G?|%GS|%GK|%GF|%GP|%GT"
THEN = "--faked-system-time", "20200101T000000"


def test_gnupg_verifies_our_commits_and_tags(context, gpg, git):
    alice = own_key(context)
    gpg.add(export_keys(context, [alice]))
    gpg("--import-ownertrust", data=f"{alice}:6:\n")
    git("commit", "--allow-empty", "-S", "-m", "By the committer's name")
    git("commit", "--allow-empty", f"-S{alice[-16:]}!", "-m", "By key ID")
    git("tag", "-u", alice, "-m", "A release", "v1")
    for judge in (gpg, None):
        git("verify-commit", "HEAD", "HEAD^", gnupg=judge)
        git("verify-tag", "v1", gnupg=judge)
    log = git("log", FORMAT).stdout
    assert log == git("log", FORMAT, gnupg=gpg).stdout
    assert (
        log.count(f"|G|Alice <alice@example.org>|{alice[-16:]}|{alice}|{alice}|ult".encode()) == 2
    )
    assert "failed to sign" in git("commit", "--allow-empty", "-Sbob", "-m", "x", code=128).said


def _commit(git, gpg, subject, key, *options):
    """Signed by hand, since git has no way to give GnuPG a date."""
    git("commit", "--allow-empty", "-m", subject)
    unsigned = git("cat-file", "commit", "HEAD").stdout
    signature = gpg(*options, "-bau", key, data=unsigned).stdout.strip().replace(b"\n", b"\n ")
    signed = unsigned.replace(b"\n\n", b"\ngpgsig " + signature + b"\n\n", 1)
    signed += b"\nAdded later.\n" if subject == "bad" else b""
    name = git("hash-object", "-wt", "commit", "--stdin", data=signed).stdout.decode().strip()
    git("update-ref", "HEAD", name)
    git("tag", subject)


def test_every_kind_of_signature_is_shown_as_gnupg_shows_it(context, gpg, git):
    names = "own", "confirmed", "partly", "stranger", "subkey", "unknown", "revoked", "introducer"
    keys = {
        name: gpg.generate(f"{name} 100%: é <{name}@example.org>", options=THEN) for name in names
    }
    made = gpg(*THEN, "--quick-generate-key", "expired", "future-default", "default", "1y")
    keys["expired"] = status(made)["KEY_CREATED"][1]
    gpg("--quick-add-key", keys["subkey"], "ed25519", "sign")
    for signer, signed in (("own", "confirmed"), ("own", "introducer"), ("introducer", "partly")):
        gpg("-u", keys[signer], "--quick-sign-key", keys[signed])
    soon = "--faked-system-time", "20200201T000000"
    for name in names[:-1]:
        _commit(git, gpg, name, keys[name])
    _commit(git, gpg, "expired", keys["expired"], *soon)
    _commit(git, gpg, "lapsed", keys["own"], *soon, "--default-sig-expire", "1d")
    _commit(git, gpg, "bad", keys["own"])
    _commit(git, gpg, "twice", keys["own"], "-u", keys["confirmed"])
    revocation = Path(gpg.home, "openpgp-revocs.d", f"{keys['revoked']}.rev").read_text()
    gpg.add(revocation.replace(":-----", "-----"))
    gpg("--delete-secret-and-public-key", keys.pop("unknown"))
    levels = {keys["own"]: 6, keys["introducer"]: 4}
    gpg("--import-ownertrust", data="".join(f"{k}:{levels.get(k, 2)}:\n" for k in keys.values()))
    gpg("--check-trustdb")
    import_keys(context, [gpg.export()])
    set_owner_trust(context, [keys["own"]], OwnerTrust.ULTIMATE)
    set_owner_trust(context, [keys["introducer"]], OwnerTrust.MARGINAL)

    # git 2.39 aborts at %GT where there is no trust line, whichever program it runs.
    with_trust = "--no-walk", FORMAT, *names[:5], "revoked", "lapsed"
    for arguments in (with_trust, [FORMAT.removesuffix("|%GT")]):
        log = git("log", *arguments).stdout.decode().splitlines()
        assert log == git("log", *arguments, gnupg=gpg).stdout.decode().splitlines()
    letters = dict(line.split("|")[:2] for line in log)
    assert letters == {
        **dict.fromkeys(("own", "confirmed", "partly"), "G"),
        **dict.fromkeys(("stranger", "subkey"), "U"),
        **dict.fromkeys(("unknown", "twice"), "E"),
        **{"revoked": "R", "expired": "Y", "lapsed": "X", "bad": "B"},
    }
    for name, letter in letters.items():
        git("verify-commit", name, code=0 if letter in "GU" else 1)

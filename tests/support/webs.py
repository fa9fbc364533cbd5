"""Made-up webs of trust, judged by us and by GnuPG."""

import random
import time
from itertools import pairwise

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.generate import generate, sign_part
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.packets.signing import Draft
from pgpgui.operations.keys.listing import list_keys
from pgpgui.store.fields import OWNER_TRUST
from pgpgui.trust.expressions import for_domain

DAY = 86400
NOW = int(time.time())
BORN = 1_500_000_000
GPG_TRUST = {"unknown": 2, "never": 3, "marginal": 4, "full": 5, "ultimate": 6}
GPG_VALIDITY = {"m": "marginal", "f": "full", "u": "ultimate"}


def ago(days):
    return NOW - days * DAY


def user_id(name, domain="example.org"):
    return f"{name} <{name.lower()}@{domain}>"


def ownertrust_file(owners):
    return "".join(f"{key}:{GPG_TRUST[trust]}:\n" for key, trust in owners.items())


def gpg_validities(records):
    """From a listing with colons: (fingerprint, user ID) to its validity."""
    found, key, expects_key = {}, None, False
    for record in records:
        if record[0] == "fpr" and expects_key:
            key = record[9]
        elif record[0] == "uid":
            text = record[9].replace("\\x3a", ":").replace("\\x5c", "\\")
            found[key, text] = GPG_VALIDITY.get(record[1], "unknown")
        expects_key = record[0] == "pub"
    return found


class Network:
    """People go by their names, and are made when first mentioned."""

    def __init__(self):
        self.certs, self.owners = {}, {}

    def person(self, name, trust=None, *, domains=("example.org",), expires=None, born=BORN):
        if name not in self.certs:
            names = [user_id(name, domain) for domain in domains]
            self.certs[name] = generate(names, time=born, expires=expires, signing_only=True)
        if trust:
            self.owners[self.certs[name].fingerprint] = trust
        return self.certs[name]

    def __getitem__(self, name):
        return self.certs[name].fingerprint

    def _secret(self, name):
        return self.person(name).secrets[0].unlock()

    def sign(
        self, issuer, name, *, type_=0x10, at=None, index=0, hash_=None, forged=False, **terms
    ):
        cert, at = self.person(name), at or ago(100)
        hashed = []
        if "expires" in terms:
            hashed.append(sub.LIFETIME(terms.pop("expires") - at, critical=True))
        if "revocable" in terms:
            hashed.append(sub.REVOCABLE(terms.pop("revocable")))
        if "trust" in terms:
            hashed.append(sub.TRUST(sub.Trust(*terms.pop("trust"))))
        if "domain" in terms:
            terms["expression"] = for_domain(terms.pop("domain"))
        if "expression" in terms:
            hashed.append(sub.EXPRESSION(terms.pop("expression"), critical=True))
        hashed += terms.pop("more", [])
        assert not terms
        identity = cert.unverified_identities[index].subject
        draft = Draft(self._secret(issuer), type_, at, hashed, hash_)
        draft.hasher.update(cert.content(4, Identity.user_id("Other") if forged else identity))
        self.certs[name] = self.certs[name].adding(draft.finish(), identity)

    def chain(self, *names, **terms):
        for issuer, name in pairwise(names):
            self.sign(issuer, name, **terms)

    def withdraw(self, issuer, name, at=None, index=0):
        self.sign(issuer, name, type_=0x30, at=at or ago(50), index=index)

    def revoke(self, name, reason=sub.ReasonCode.COMPROMISED, at=None):
        cert, hashed = self.person(name), [sub.REASON(sub.Reason(reason))]
        type_ = SignatureType.KEY_REVOCATION
        signature = sign_part(cert, self._secret(name), type_, None, at or ago(10), hashed)
        self.certs[name] = cert.adding(signature)

    def store(self, context, secret=()):
        with context.keyring.writing() as store:
            for name, cert in self.certs.items():
                store.put(cert if name in secret else cert.without_secrets(), context.now())
            for fingerprint, trust in self.owners.items():
                store.set_mark(fingerprint, OWNER_TRUST, trust)

    def ours(self, context):
        """User ID to validity."""
        self.store(context)
        return validities_in(context)

    def gnupg(self, gpg):
        ring = gpg.home / "pubring.gpg"  # As a keyring file, so that importing repairs nothing.
        ring.write_bytes(export(self.certs.values(), secret=False, armor=False))
        gpg("--no-autostart", "--import-ownertrust", data=ownertrust_file(self.owners))
        gpg("--no-autostart", "--trust-model", "pgp", "--check-trustdb")
        listed = gpg_validities(gpg.colons("--no-autostart", "--list-keys"))
        return {text: validity for (_, text), validity in listed.items()}


def validities_in(context):
    return {
        each.text: entry.validity(each.text).value
        for entry in list_keys(context).entries.values()
        for each in entry.summary.user_ids
    }


def random_web(seed):
    """Everything at once, clear of the cases in which we differ from GnuPG."""
    dice, web = random.Random(seed), Network()
    roots, names = ["Me", "Me2"], [f"P{number}" for number in range(45)]
    for root in roots:
        web.person(root, "ultimate")
    for name in names:
        trust = dice.choice(["unknown", "never", "marginal", "marginal", "marginal", "full"])
        domains = dice.sample(["example.org", "example.net"], dice.randint(1, 2))
        web.person(name, trust, domains=domains, expires=ago(5) if dice.random() < 0.06 else None)
    for number in range(3):
        limit = dice.choice([{}, {"domain": "example.net"}])
        appointed = dice.choice([1, 2]), dice.choice([60, 119, 120])
        web.sign(dice.choice(roots), f"Ca{number}", trust=appointed, **limit)
    issuers = [*names, *roots * 3, "Ca0", "Ca1", "Ca2"]
    for days in range(400, 100, -1):
        issuer, name = dice.choice(issuers), dice.choice(names)
        if issuer == name:
            continue
        index = dice.randrange(len(web.certs[name].unverified_identities))
        odd = {"expires": ago(dice.choice([-9, 9]))}, {"revocable": False}, {"forged": True}
        terms = dice.choice([*odd, *[{}] * 9])
        level = dice.choice([0x10, 0x10, 0x10, 0x11, 0x12, 0x13])
        web.sign(issuer, name, type_=level, at=ago(days), index=index, **terms)
        if dice.random() < 0.12:
            web.withdraw(issuer, name, ago(days) + dice.choice([-60, 60]), index)
    for name in dice.sample(names, 2):
        web.revoke(name, dice.choice([sub.ReasonCode.COMPROMISED, sub.ReasonCode.RETIRED]))
    for name in dice.sample(names, 2):
        web.withdraw(name, name)
    return web

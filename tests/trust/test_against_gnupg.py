"""Each rule of validity, with GnuPG as the judge."""

from collections import Counter

import pytest

from pgpgui.openpgp.cert.generate import PROFILES, generate
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.subpackets import ReasonCode
from pgpgui.trust.expressions import for_domain
from tests.support.webs import BORN, Network, ago, random_web, user_id

RULES, DEPARTURES = [], []


def rule(function):
    """It builds a web around "Me", and returns what both programs must say of some people."""
    RULES.append(function)
    return function


def departure(function):
    """It returns what we say of "T", and what GnuPG 2.2 does. docs/trust.md lists these."""
    DEPARTURES.append(function)
    return function


def introducers(web, trust, *names):
    for name in names:
        web.person(name, trust)
        web.sign("Me", name)


@rule
def owner_trust(web):
    for trust in ("unknown", "never", "marginal", "full"):
        introducers(web, trust, trust)
        web.sign(trust, f"by-{trust}")
    return {
        **{"Me": "ultimate", "never": "full", "by-unknown": "unknown", "by-never": "unknown"},
        **{"by-marginal": "marginal", "by-full": "full"},
    }


@rule
def three_marginal_introducers(web):
    introducers(web, "marginal", "A", "B", "C")
    for name, issuers in {"Two": "AB", "Three": "ABC"}.items():
        web.person(name, "full")
        web.sign(name, f"by-{name}")
        for issuer in issuers:
            web.sign(issuer, name)
    for days in (100, 90, 80):
        web.sign("A", "Thrice", at=ago(days))
    return {
        **{"Two": "marginal", "Three": "full", "Thrice": "marginal"},
        **{"by-Two": "unknown", "by-Three": "full"},
    }


@rule
def marginal_introducers_at_different_distances(web):
    for name in "ABCXY":
        web.person(name, "marginal" if name in "ABC" else "full")
    web.chain("Me", "A", "T")
    web.chain("Me", "X", "B", "T")
    web.chain("X", "Y", "C", "T")
    return {"T": "full"}


@rule
def depth_five(web):
    for name in "ABCDEF":
        web.person(name, "full")
    web.chain("Me", *"ABCDEF")
    return {"E": "full", "F": "unknown"}


@rule
def cycles(web):
    for name in "ABXYZ":
        web.person(name, "full")
    web.chain("Me", "A", "B", "A", "Me")
    web.chain("X", "Y", "Z", "X")
    return {"B": "full", "Me": "ultimate", "X": "unknown", "Z": "unknown"}


@rule
def levels(web):
    for level in range(4):
        web.sign("Me", f"L{level}", type_=0x10 + level)
    web.sign("Me", "Both")
    web.sign("Me", "Both", type_=0x11, at=ago(20))
    return {"L0": "full", "L1": "unknown", "L2": "full", "L3": "full", "Both": "full"}


@rule
def each_user_id_by_itself(web):
    web.person("A", "full", domains=("example.net", "example.org"))
    web.sign("Me", "A")
    web.sign("A", "T")
    return {"A": "unknown", "T": "full"}


@rule
def expired_certifications(web):
    web.sign("Me", "Past", expires=ago(1))
    web.sign("Me", "Future", expires=ago(-1))
    web.sign("Me", "Shortened")
    web.sign("Me", "Shortened", at=ago(30), expires=ago(1))
    web.sign("Me", "Renewed", expires=ago(50))
    web.sign("Me", "Renewed", at=ago(30))
    return {"Past": "unknown", "Future": "full", "Shortened": "unknown", "Renewed": "full"}


@rule
def withdrawn_certifications(web):
    for name in ("Withdrawn", "Again", "Stranger", "Forged"):
        web.sign("Me", name)
    web.withdraw("Me", "Withdrawn")
    web.withdraw("Me", "Again")
    web.sign("Me", "Again", at=ago(20))
    web.withdraw("Other", "Stranger")
    web.sign("Me", "Forged", type_=0x30, at=ago(20), forged=True)
    return {"Withdrawn": "unknown", "Again": "full", "Stranger": "full", "Forged": "full"}


@rule
def irrevocable_certifications(web):
    web.sign("Me", "Stays", revocable=False)
    web.withdraw("Me", "Stays")
    web.sign("Me", "Ends", revocable=False, expires=ago(1))
    return {"Stays": "full", "Ends": "unknown"}


@rule
def revoked_and_expired_introducers(web):
    web.person("Expired", expires=ago(1))
    names = "Expired", "Stolen", "Retired", "Nameless"
    introducers(web, "full", *names)
    for name in names:
        web.sign(name, f"by-{name}")
    web.revoke("Stolen")
    web.revoke("Retired", ReasonCode.RETIRED)
    web.withdraw("Nameless", "Nameless")
    return {prefix + name: "unknown" for name in names for prefix in ("", "by-")}


@rule
def own_keys_that_expired_or_were_revoked(web):
    web.person("Expired", expires=ago(1))
    names = "Expired", "Replaced", "Stolen"
    for name in names:
        web.person(name, "ultimate")
        web.sign(name, f"by-{name}")
    web.revoke("Replaced", ReasonCode.SUPERSEDED)
    web.revoke("Stolen")
    return {prefix + name: "unknown" for name in names for prefix in ("", "by-")}


@rule
def only_verified_certifications(web):
    web.sign("Me", "Forged", forged=True)
    web.sign("Me", "Critical", more=[sub.Subpacket(99, True, b"?")])
    web.sign("Me", "Harmless", more=[sub.Subpacket(99, False, b"?")])
    web.sign("Me", "Early", at=BORN - 86400)
    return {"Forged": "unknown", "Critical": "unknown", "Harmless": "full", "Early": "unknown"}


@rule
def sha1_until_2019(web):
    options = {"time": BORN, "expires": None, "signing_only": True}
    web.certs["Rsa"] = generate([user_id("Rsa")], profile=PROFILES["rfc4880"], **options)
    web.person("Rsa", "ultimate")
    web.sign("Rsa", "Old", hash_=hashes.get(hashes.SHA1), at=BORN + 1)
    web.sign("Rsa", "New", hash_=hashes.get(hashes.SHA1))
    return {"Old": "full", "New": "unknown"}


@rule
def trust_signature_amounts(web):
    for name, amount in {"A": 60, "B": 119, "C": 60, "D": 120, "E": 255, "F": 0}.items():
        web.sign("Me", name, trust=(1, amount))
        web.sign(name, f"by-{name}")
    for name in "ABC":
        web.sign(name, "T")
    levels = "marginal", "marginal", "marginal", "full", "full", "unknown"
    return {"T": "full", **{f"by-{n}": level for n, level in zip("ABCDEF", levels, strict=True)}}


@rule
def trust_signature_depths(web):
    web.sign("Me", "Plain", trust=(0, 120))
    web.sign("Plain", "by-Plain")
    web.sign("Me", "A", trust=(2, 120))
    web.chain(*"ABCD", trust=(9, 120))
    web.chain("Me", *"UVWXYZ", trust=(255, 120))
    introducers(web, "full", "Owner")
    web.sign("Owner", "Appointed", trust=(1, 120))
    web.sign("Appointed", "T")
    return {
        **{"by-Plain": "unknown", "C": "full", "D": "unknown", "Y": "full", "Z": "unknown"},
        **{"Appointed": "full", "T": "unknown"},
    }


@rule
def trust_signatures_that_ended(web):
    web.sign("Me", "A", trust=(1, 120))
    web.sign("Me", "A", at=ago(20))
    web.sign("A", "T")
    return {"A": "full", "T": "unknown"}


@rule
def domain_limits(web):
    web.sign("Me", "Ca", trust=(1, 120), domain="example.net")
    inside, outside = ("example.net", "mail.example.net"), ("badexample.net", "example.net.org")
    domains = *inside, *outside, "example-net", "example.org"
    web.person("T", domains=domains)
    for index in range(len(domains)):
        web.sign("Ca", "T", index=index)
    return {"Ca": "full"} | {user_id("T", d): "full" if d in inside else "unknown" for d in domains}


@rule
def an_amount_limits_only_delegation(web):
    for name, trust in {"A": (0, 0), "B": (0, 60), "C": (1, 0), "D": (1, 60)}.items():
        web.sign("Me", name, trust=trust)
    return dict.fromkeys("ABCD", "full")


@departure
def any_of_several_expressions_may_match(web):
    limits = [sub.EXPRESSION(for_domain(each)) for each in ("example.net", "example.org", "a.b")]
    web.sign("Me", "A", trust=(1, 120), more=limits)
    web.sign("A", "T")
    return "full", "unknown"


@departure
def small_amounts_are_partial(web):
    web.sign("Me", "A", trust=(1, 30))
    web.sign("A", "T")
    return "marginal", "unknown"


@departure
def expressions_have_the_whole_syntax(web):
    web.sign("Me", "A", trust=(1, 120), expression=r"@example\.(org|net)>$")
    web.sign("A", "T")
    return "full", "unknown"


@departure
def expressions_heed_case(web):
    web.sign("Me", "A", trust=(1, 120), expression=r"<[^>]+[@.]EXAMPLE\.org>$")
    web.sign("A", "T")
    return "unknown", "full"


@departure
def a_limit_binds_those_further_on(web):
    web.person("B", domains=["example.net"])
    web.sign("Me", "A", trust=(2, 120), domain="example.net")
    web.sign("A", "B", trust=(1, 120))
    web.sign("B", "T")
    return "unknown", "full"


@departure
def a_limit_does_not_narrow_owner_trust(web):
    web.person("A", "full")
    web.sign("Me", "A", trust=(1, 120), domain="example.net")
    web.sign("A", "T")
    return "full", "unknown"


@departure
def partial_trust_is_handed_on_as_partial(web):
    introducers(web, "full", "F")
    web.sign("Me", "A", trust=(2, 60))
    web.sign("F", "B")
    web.sign("A", "B", trust=(1, 120))
    web.sign("B", "T")
    return "marginal", "full"


@departure
def a_trust_signature_counts_on_a_key_that_was_already_confirmed(web):
    web.sign("Me", "A", trust=(2, 120))
    web.sign("Me", "B")
    web.sign("A", "B", trust=(1, 120))
    web.sign("B", "T")
    return "full", "unknown"


@departure
def never_means_never(web):
    web.person("A", "never")
    web.sign("Me", "A", trust=(1, 120))
    web.sign("A", "T")
    return "unknown", "full"


@departure
def a_certification_from_the_future_waits(web):
    web.sign("Me", "T", at=ago(-2))
    return "unknown", "full"


@pytest.fixture
def web():
    network = Network()
    network.person("Me", "ultimate")
    return network


@pytest.mark.parametrize("build", RULES)
def test_rule(build, web, context, gpg):
    expected = {name if "<" in name else user_id(name): v for name, v in build(web).items()}
    ours = web.ours(context)
    assert {name: ours[name] for name in expected} == expected
    assert ours == web.gnupg(gpg)


@pytest.mark.parametrize("build", DEPARTURES)
def test_departure(build, web, context, gpg):
    ours, theirs = build(web)
    assert web.ours(context)[user_id("T")] == ours
    if b"(GnuPG) 2.2." in gpg("--version").stdout:
        assert web.gnupg(gpg)[user_id("T")] == theirs


@pytest.mark.parametrize("seed", range(12))
def test_random_web(seed, context, gpg):
    web = random_web(seed)
    ours = web.ours(context)
    assert ours == web.gnupg(gpg)
    assert len(Counter(ours.values())) == 4

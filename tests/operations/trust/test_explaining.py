from collections import Counter

import pytest

from pgpgui.openpgp.cert.generate import sign_part
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.operations.trust.explaining import explain_key
from pgpgui.trust.certification import State
from pgpgui.trust.explanation import Obstacle
from pgpgui.trust.web import Weight
from tests.support.webs import BORN, Network, ago, random_web


@pytest.fixture
def web():
    network = Network()
    network.person("Me", "ultimate")
    return network


def test_each_certification_gets_its_reason(web, context):
    for name, trust in {
        "Full": "full",
        "Half": "marginal",
        "Never": "never",
        "Plain": None,
    }.items():
        web.person(name, trust)
        web.chain("Me", name, "T")
    web.person("Unconfirmed", "full")
    web.person("Old", "full", expires=ago(1))
    web.sign("Me", "Ca", trust=(1, 120), domain="example.net")
    for name in "ABCDE":
        web.person(name, "full")
    web.chain("Me", *"ABCDE")
    for name in ("Unconfirmed", "Old", "Ca", "E", "Stranger", "Absent", "Sorry"):
        web.sign(name, "T")
    web.withdraw("Sorry", "T")
    web.sign("Forger", "T", forged=True)
    web.sign("Lazy", "T", type_=0x11)
    web.sign("Brief", "T", expires=ago(1))
    names = {web[name]: name for name in web.certs}
    del web.certs["Absent"]
    web.store(context)
    findings = explain_key(context, web["T"]).explanation.findings
    assert [(names.get(e.issuer), e.weight or e.obstacle or e.state) for e in findings] == [
        *[("Full", Weight.FULL), ("Half", Weight.MARGINAL), ("Plain", Obstacle.NOT_TRUSTED)],
        *[("Unconfirmed", Obstacle.NOT_CONFIRMED), ("Ca", Obstacle.OUT_OF_SCOPE)],
        *[("E", Obstacle.TOO_FAR), ("Stranger", Obstacle.STRANGER), ("Never", Obstacle.NEVER)],
        *[("Old", Obstacle.KEY_EXPIRED), ("Sorry", State.WITHDRAWAL), ("Sorry", State.WITHDRAWN)],
        *[("Brief", State.EXPIRED), ("Lazy", State.PERSONA), (None, State.UNKNOWN_KEY)],
        ("Forger", State.BAD),
    ]


@pytest.mark.parametrize("seed", [1, 2])
def test_explanations_add_up_to_the_listed_validity(seed, context):
    web = random_web(seed)
    listed, roots = web.ours(context), {web["Me"], web["Me2"]}
    for key in {cert.fingerprint for cert in web.certs.values()} - roots:
        explanation = explain_key(context, key).explanation
        total = min(3, sum(each.weight for each in explanation.findings))
        expected = ["unknown", "marginal", "marginal", "full"][total]
        assert explanation.validity == listed[explanation.name.user_id] == expected
        for finding in explanation.counted:
            edges, support = explanation.path(finding), Counter()
            for edge in edges:
                support[edge.subject] += edge.weight
            assert all(edge.issuer in roots or support[edge.issuer] >= 3 for edge in edges)


def test_as_of_a_date(web, context):
    web.person("A", "full", expires=ago(20))
    web.sign("Me", "A", at=ago(100))
    web.sign("A", "T", at=ago(80))
    web.withdraw("A", "T", ago(60))
    web.sign("A", "T", at=ago(40))
    web.store(context)
    found = [explain_key(context, web["T"], time=ago(days)) for days in (90, 70, 50, 30, 10)]
    validities = [each.explanation.validity for each in found]
    assert validities == ["unknown", "full", "unknown", "full", "unknown"]
    assert explain_key(context, web["T"], time=BORN - 86400).view.status == Status.INVALID


def test_a_stolen_key_was_never_good_but_a_retired_one_was(web, context):
    for name, reason in (("Stolen", 2), ("Retired", 3)):
        web.sign("Me", name)
        web.revoke(name, reason, ago(10))
    web.store(context)
    assert explain_key(context, web["Stolen"], time=ago(20)).explanation.validity == "unknown"
    assert explain_key(context, web["Retired"], time=ago(20)).explanation.validity == "full"


@pytest.mark.parametrize(("keeps_old", "status"), [(True, Status.EXPIRED), (False, Status.VALID)])
def test_a_renewal_stands_in_only_for_a_self_signature_that_is_gone(
    web, context, keeps_old, status
):
    cert = web.person("T", expires=ago(50))
    identity, secret = cert.unverified_identities[0].subject, cert.secrets[0].unlock()
    hashed = [sub.KEY_FLAGS(sub.KeyFlags.CERTIFY)]
    renewal = sign_part(cert, secret, SignatureType.POSITIVE, identity, ago(5), hashed)
    web.certs["T"] = cert.keeping(lambda _: keeps_old).adding(renewal, identity)
    web.store(context)
    assert explain_key(context, web["T"], time=ago(20)).view.status == status


def test_a_certification_that_also_names_its_subject_is_listed(web, context):
    web.sign("Me", "T", more=[sub.ISSUER_ID(web.person("T").key.key_id)])
    web.store(context)
    explanation = explain_key(context, web["T"]).explanation
    assert (explanation.validity, len(explanation.counted)) == ("full", 1)

"""Timestamps and countersignatures never pass for signatures, and signatures expire."""

from dataclasses import replace

import pytest

from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.messages.decrypting import verify_file
from pgpgui.operations.messages.signing import Sign, Style, sign_files
from pgpgui.operations.messages.terms import Terms
from tests.support.product import own_key
from tests.support.sop import Sop

DAY = 86400
NO_SIGNATURE = 3


@pytest.mark.parametrize("profile", ["default", "rfc9580"])
@pytest.mark.parametrize("style", [Style.DETACHED, Style.TIMESTAMP, Style.COUNTERSIGNATURE])
def test_only_a_signature_is_good_and_each_expires(context, tmp_path, profile, style):
    key, later = own_key(context, profile=profile), context.now() + DAY
    (subject := tmp_path / "deed").write_bytes(b"deed")
    if style is Style.COUNTERSIGNATURE:
        subject = sign_files(context, Sign(key), [subject])[0].outcome.path
    made = sign_files(context, Sign(key, style, terms=Terms(later)), [subject])[0].outcome.path

    def outcome(time):
        then = replace(context, clock=lambda: time)
        return verify_file(then, made, subject).report.verdicts[0].outcome

    is_signature = style is Style.DETACHED
    assert outcome(later - 1) is (Outcome.GOOD if is_signature else Outcome.WITNESS)
    assert outcome(later) is Outcome.EXPIRED
    done = Sop(tmp_path).run("verify", made, export_keys(context, [key]), data=subject.read_bytes())
    assert done.returncode == (0 if is_signature else NO_SIGNATURE)

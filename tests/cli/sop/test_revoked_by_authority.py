"""validate-userid where the authority is also the key's designated revoker."""

from functools import partial

from pgpgui.openpgp.cert.edit.revocation import NO_REASON, name_revoker
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.revoking import revoke_as_revoker
from pgpgui.operations.trust.certifying import Certify, certify
from pgpgui.trust.making import Terms
from tests.support.product import own_key

NAME = "Alice <alice@example.org>"


def test_a_key_that_the_authority_revoked_is_not_confirmed(context, commands, gpg, tmp_path):
    alice, office = own_key(context), own_key(context, "Office")
    revoker = context.keyring.get(office).key
    edit_key(context, alice, partial(name_revoker, revoker=revoker, sensitive=False))
    certify(context, Certify(alice, alice, (NAME,), office, Terms(exportable=True)))
    (tmp_path / "office").write_bytes(export_keys(context, [office]))
    validate = partial(commands.sop, "validate-userid", NAME, tmp_path / "office", check=False)
    assert validate(data=export_keys(context, [alice])).returncode == 0

    revoke_as_revoker(context, alice, office, NO_REASON)
    gpg.add(export_keys(context, [office, alice]))
    assert [row[1] for row in gpg.colons("--list-keys", alice) if row[0] == "pub"] == ["r"]
    assert validate(data=export_keys(context, [alice])).returncode == 107

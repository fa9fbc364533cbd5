"""The revocation certificate that is made with a key acts only when it is asked to."""

import shutil
from pathlib import Path

import pytest

from pgpgui.operations.backup.backing_up import back_up
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.keys.merging import Change
from pgpgui.operations.keys.revoking import save_certificate
from pgpgui.system.files import Target
from tests.support.keyrings import contents, context_in, keyring_file
from tests.support.product import own_key

FORMAT_1 = Path(__file__).parents[2] / "store/format-1/keyring.sqlite"


@pytest.mark.parametrize("form", ["copy", "damaged copy", "archive", "decrypted backup"])
def test_importing_the_keyring_in_any_form_revokes_nothing(context, commands, tmp_path, form):
    own_key(context)
    data = keyring_file(context).read_bytes()
    if form == "damaged copy":
        data = b" " * 100 + data[100:]
    elif form == "archive":
        data = Path(shutil.make_archive(tmp_path / "all", "tar", context.keyring.home)).read_bytes()
    elif form == "decrypted backup":
        (tmp_path / "pw").write_text("pw")
        sealed = back_up(context, Target(tmp_path / "backup"), "pw").read_bytes()
        data = commands.sop("decrypt", "--with-password", tmp_path / "pw", data=sealed).stdout
    before = contents(context)
    (line,) = import_keys(context, [data])
    assert contents(context) == before
    assert line.change == Change.REFUSED
    assert ("is a pgpgui keyring" in line.detail) == (form == "copy")


def test_one_that_is_kept_as_plain_armor_is_saved_and_works(tmp_path):
    context = context_in(tmp_path / "home")
    context.keyring.home.mkdir()
    shutil.copy(FORMAT_1, keyring_file(context))
    alice = next(each for each in list_keys(context).own if each.name == "Alice").fingerprint
    assert import_keys(context, [FORMAT_1])[0].change == Change.REFUSED
    import_keys(context, [save_certificate(context, alice, Target(tmp_path / "revocation"))])
    assert list_keys(context).entries[alice].status == "revoked"

"""The warning about a second key for an address: at import, in the picker and under a verdict."""

import pytest
from PySide6.QtCore import Qt

from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.trust.marking import mark_confirmed
from pgpgui.ui.views.import_report import show_report
from tests.support.keyrings import address, contact, new_cert

WARNING = "This is a second key for bob@example.org"


@pytest.fixture
def first(context):
    return contact(context, "Bob")


def test_at_import_of_one_key_and_of_several(first, ui, context):
    report = import_keys(context, [bytes(new_cert("Bob"))])
    ui.refresh()
    show_report(ui.shell, report)
    ui.settle()
    assert WARNING in ui.text()
    ui.shot("second-imported")
    report = import_keys(context, [bytes(new_cert("Carol")), bytes(new_cert("Bob"))])
    ui.refresh()
    show_report(ui.shell, report)
    ui.settle()
    assert "One of these is a second key" in ui.text()
    assert WARNING in ui.text()
    ui.shot("second-among-several")


def test_in_the_picker_for_both_keys_until_the_first_is_confirmed(first, ui, context, tmp_path):
    second = contact(context, "Bob")
    ui.refresh()
    (tmp_path / "letter").write_text("Hello")
    ui.drop(tmp_path / "letter")
    for fingerprint in (second, first):
        ui.fill("Add a recipient", fingerprint)
        offered = ui.field("Add a recipient")._model.item(0).text()
        assert ("second key" in offered) == (fingerprint == second)
        ui.press("Add a recipient", Qt.Key.Key_Return)
    assert WARNING in ui.text()
    assert "came after this one" in ui.text()
    ui.shot("second-picked")
    mark_confirmed(context, first, first, [address("Bob")])
    ui.refresh()
    assert WARNING in ui.text()
    assert "came after this one" not in ui.text()


def test_under_a_verdict_until_the_first_key_certifies_it(ui, context, gpg):
    old, new = gpg.generate(address("Bob")), gpg.generate("Robert <bob@example.org>")
    import_keys(context, [gpg.export(old), gpg.export(new)])
    ui.refresh()
    ui.drop(gpg("-u", new, "--clearsign", data="Hello").stdout.decode())
    assert WARNING in ui.text()
    ui.shot("second-verdict")
    gpg("-u", old, "--quick-sign-key", new)
    import_keys(context, [gpg.export(new)])
    ui.refresh()
    assert "Good signature" in ui.text()
    assert WARNING not in ui.text()

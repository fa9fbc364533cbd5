"""Finding, sharing and moving over, by clicking."""

from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDrag
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from pgpgui.operations.keys.importing import import_keys
from pgpgui.store.fields import HKP_SERVERS, OFFLINE
from tests.support.audit import faults_in
from tests.support.peers import need_program, run
from tests.support.product import introduce, own_key
from tests.support.servers import Response, files_in, revoke, wkd_tree

EARLIER = "--faked-system-time", "20200101T000000"


def search(ui, typed):
    ui.refresh()
    ui.action("look-up")
    ui.fill("Look for", typed)
    ui.press("Look for", Qt.Key.Key_Return)


def test_the_first_run_offers_to_move_over(request, gpg, monkeypatch):
    name = gpg.generate("Ann <ann@mail.test>", passphrase="sesame")
    monkeypatch.setenv("GNUPGHOME", str(gpg.home))
    ui = request.getfixturevalue("ui")
    ui.shot("move-welcome")
    ui.click("Bring my keys from GnuPG")
    ui.shot("move-offer")
    ui.click("Move over")
    ui.passphrase("wrong")
    assert "That passphrase is wrong" in ui.text()
    ui.passphrase("sesame")
    assert "Owner trust was brought for 1 key." in ui.text()
    ui.shot("move-report")
    entry = ui.shell.listing.entries[name]
    assert (entry.has_secret, entry.validity()) == (True, "ultimate")


def test_a_dropped_home_or_keybox_is_asked_about(ui, gpg):
    with pytest.raises(AssertionError, match="no button"):
        ui.button("Bring my keys")
    name = gpg.generate("Ann <ann@mail.test>")
    ui.drop(gpg.home)
    ui.click("Encrypt it instead")
    assert ui.top.windowTitle().startswith("Encrypt")
    ui.click("Cancel")
    assert not ui.shell.listing.entries
    ui.drop(gpg.home / "pubring.kbx")
    ui.click("Import")
    assert not ui.shell.listing.entries[name].has_secret
    ui.action("move-over")
    ui.pick(gpg.home)
    ui.click("Move over")
    assert ui.shell.listing.entries[name].has_secret


def test_what_was_found_is_shown_before_it_is_imported(net, ui, gpg, onak, tmp_path):
    real, fake = (gpg.generate(f"{each} <bob@mail.test>") for each in ("Bob", "<b>Bob</b> & Co"))
    net.serve(files_in(wkd_tree(gpg, tmp_path, (real, "bob@mail.test"))), "openpgpkey.mail.test")
    onak.add(gpg.export())
    net.serve(Response(200), "vks.test", tls=net.tls("vks.test", trusted=False))
    net.use(vks=["vks.test"], hkp=["hkp://hkp.test"])
    search(ui, "bob@mail.test")
    ui.shot("look-up")
    for words in ("Found 2 keys", "own domain, mail.test", "certificate of vks.test"):
        assert words in ui.text()
    assert not ui.button("Import").isEnabled()
    assert not ui.shell.listing.entries
    ui.click("Bob <bob@mail.test>")
    ui.click("Import")
    assert list(ui.shell.listing.entries) == [real] != [fake]
    assert ui.shell.listing.entries[real].validity() == "unknown"


def test_a_search_can_be_stopped_or_closed(net, ui):
    site = net.serve(net.stall)
    net.use(hkp=[site.url])
    search(ui, "Bob")
    assert "Enter an e-mail address" in ui.text()
    ui.fill("Look for", "AB" * 20)
    for count, way_out in enumerate(("Stop", "Cancel"), 1):
        ui.click("Search", wait=False)
        ui.qtbot.waitUntil(lambda count=count: len(site.requests) == count, timeout=60_000)
        ui.shot("searching")
        ui.click(way_out)
        assert "answer" not in ui.text()
    assert ui.top is ui.window


def test_an_unknown_signer_is_looked_up_on_request(ui, gpg, vks, tmp_path):
    name = gpg.generate("Bob <bob@mail.test>")
    vks.add(gpg.export(name), "bob@mail.test")
    (tmp_path / "note.asc").write_bytes(gpg("--clearsign", data=b"Hello\n").stdout)
    ui.refresh()
    ui.drop(tmp_path / "note.asc")
    verdict = ui.top
    assert not vks.site.requests
    ui.click("Look up the key")
    ui.click("Import")
    assert "Good signature" in ui.text(verdict)


def test_an_unknown_recipient_is_looked_up_on_request(ui, gpg, onak, tmp_path):
    name = gpg.generate("Bob <bob@mail.test>")
    onak.add(gpg.export(name))
    (tmp_path / "letter").write_text("Hello")
    ui.refresh()
    ui.drop(tmp_path / "letter")
    ui.fill("Add a recipient", "bob@mail.test")
    assert not onak.site.requests
    ui.click("Look up online")
    ui.click("Import")
    ui.press("Add a recipient", Qt.Key.Key_Return)
    ui.click("Encrypt")
    assert gpg("-d", tmp_path / "letter.gpg").stdout == b"Hello"


def test_a_refresh_says_when_no_server_has_the_key(net, ui, context):
    net.use(hkp=[net.serve(Response(404)).url], wkd=False)
    ui.select(own_key(context))
    ui.action("refresh")
    ui.click("Refresh")
    assert "not found in any place" in ui.text()


def test_publishing_counts_the_user_ids_that_it_does_not_show(net, ui, gpg, context):
    name = gpg.generate("Ann <ann@mail.test>")
    for number in range(9):
        gpg("--quick-add-uid", name, f"Ann <{number}@mail.test>")
    import_keys(context, [gpg("--export-secret-keys", name).stdout])
    net.use(hkp=[net.serve(Response(404)).url])
    ui.select(name)
    ui.action("publish-key")
    assert "and 2 more" in ui.text()


def test_a_preferred_server_is_shown_and_needs_a_tick(net, ui, gpg, context):
    options = *EARLIER, "--default-keyserver-url", "https://own.test/bob.asc"
    name = gpg.generate("Bob <bob@mail.test>", options=options)
    import_keys(context, [gpg.export(name)])
    net.use(hkp=[net.serve(Response(200, gpg.export(name))).url])
    net.serve(Response(404), "mail.test")
    revoke(gpg, name)
    own = net.serve(Response(200, gpg.export(name)), "own.test")
    ui.select(name)
    ui.action("refresh")
    assert "https://own.test/bob.asc" in ui.text()
    ui.shot("refresh")
    assert not net.resolved
    ui.click("Refresh")
    assert "Nothing new was found. Unchanged: 1." in ui.text()
    assert "own.test" not in net.resolved
    ui.action("refresh-all")
    ui.click("The preferred server")
    ui.click("Refresh")
    assert [each.target for each in own.requests] == ["/bob.asc"]
    assert "With a new revocation: 1." in ui.text()
    ui.shot("refreshed")


def test_an_expired_signer_can_be_refreshed(net, ui, gpg, context, tmp_path):
    name = gpg.generate("Bob", options=EARLIER)
    gpg("--faked-system-time", "20200102T000000", "--quick-set-expire", name, "1y")
    import_keys(context, [gpg.export(name)])
    gpg("--quick-set-expire", name, "never")
    net.use(hkp=[net.serve(Response(200, gpg.export(name))).url])
    (tmp_path / "note.asc").write_bytes(gpg("--clearsign", data=b"Hello\n").stdout)
    ui.refresh()
    ui.drop(tmp_path / "note.asc")
    ui.click("Refresh the key")
    ui.click("Refresh")
    assert "The key now never expires." in ui.text()
    ui.click("Close")
    assert "Good signature" in ui.text()


def test_publishing_warns_and_then_verifies_the_address(ui, vks, context):
    ui.select(own_key(context))
    ui.action("publish-key")
    assert "This cannot be undone" in ui.text()
    assert ui.button("Cancel").isDefault()
    assert not vks.site.requests
    ui.shot("publish")
    vks.is_in_maintenance = True
    ui.click("Publish")
    assert "Database maintenance" in ui.text()
    vks.is_in_maintenance = False
    ui.click("Publish")
    ui.shot("verify")
    assert not vks.mailed
    ui.click("Send the e-mails")
    assert vks.mailed == ["alice@example.org"]
    assert "Follow the link" in ui.text()


def test_the_offline_switch_and_the_settings(net, ui):
    ui.action("offline")
    ui.action("look-up")
    assert "set to work offline" in ui.text()
    ui.click("Go online")
    assert ui.top.windowTitle() == "Look up a key"
    assert not ui.shell.actions["offline"].isChecked()
    ui.click("Cancel")
    (page,) = (p for make in ui.shell.hooks.settings if (p := make()).title == "Network")
    page.widget.show()
    assert not faults_in(page.widget)
    ui.shot("settings", page.widget)
    ui.fill("HKP servers", "ldap://a.test", page.widget)
    assert "not a server address" in page.problem()
    ui.fill("HKP servers", " a.test \n\nhkp://b.test", page.widget)
    ui.click("Work offline", page.widget)
    assert page.problem() is None
    page.save()
    ui.settle()
    page.widget.close()
    assert ui.shell.listing.setting(HKP_SERVERS) == ["a.test", "hkp://b.test"]
    assert ui.shell.listing.setting(OFFLINE)
    assert ui.shell.actions["offline"].isChecked()


@pytest.mark.parametrize("profile", ["default", "rfc9580"])
def test_the_card_scans_on_screen_and_on_paper(ui, context, tmp_path, profile):
    zbarimg, name = need_program("zbarimg"), own_key(context, profile=profile)

    def scanned(path):
        if path.suffix == ".pdf":
            assert "Alice" in run(need_program("pdftotext"), path, "-").stdout.decode()
            run("pdftoppm", "-png", "-singlefile", "-r", "100", path, path.with_suffix(""))
        codes = run(zbarimg, "--nodbus", "--raw", path.with_suffix(".png")).stdout
        return set(codes.decode().split())

    ui.select(name)
    ui.action("share-key")
    ui.shot(f"card-{profile}")
    ui.top.grab().save(str(tmp_path / "screen.png"))
    ui.click("PDF")
    ui.pick(tmp_path / "saved.pdf")
    ui.click("Print", wait=False)
    dialog = ui.window.findChild(QPrintDialog)
    dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
    dialog.done(QPrintDialog.DialogCode.Accepted)
    for file in ("screen.png", "saved.pdf", "printed.pdf"):
        assert scanned(tmp_path / file) == {f"OPENPGP4FPR:{name}"}


def test_copying_saving_and_dragging_out(ui, context, gpg, tmp_path, monkeypatch):
    names, dragged = [own_key(context, each) for each in ("Alice", "Bob")], []

    def drop(drag, _action):
        file = Path(drag.mimeData().urls()[0].toLocalFile())
        assert file.read_text() == drag.mimeData().text()
        dragged.append(file)

    def drag_from(widget):
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, pos=QPoint(9, 9))
        QTest.mouseMove(widget, QPoint(60, 12))
        ui.settle()
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=QPoint(60, 12))
        return keys_in(dragged.pop().read_bytes())

    def keys_in(data):
        listing = gpg("--with-colons", "--show-keys", data=data).stdout.decode()
        assert "sec:" not in listing
        return [name for name in names if name in listing]

    monkeypatch.setattr(QDrag, "exec", drop)
    ui.select(*names)
    assert drag_from(ui.window.browser.table.viewport()) == names
    ui.select(names[1])
    ui.action("share-key")
    assert drag_from(ui.field("Drag the key")) == names[1:]
    ui.click("Copy")
    assert keys_in(QApplication.clipboard().text()) == names[1:]
    ui.click("Save")
    ui.pick(tmp_path / "bob.asc")
    assert keys_in((tmp_path / "bob.asc").read_bytes()) == names[1:]


def test_a_directory_that_we_wrote_can_be_looked_up(net, ui, gpg, context, tmp_path):
    name = gpg.generate("Bob <bob@mail.test>")
    import_keys(context, [gpg.export(name)])
    ui.select(name)
    assert not ui.shell.actions["publish-key"].isEnabled()
    ui.action("write-wkd")
    ui.shot("wkd")
    ui.click("Choose a folder")
    ui.pick(tmp_path)
    ui.shot("wkd-done")
    ui.click("Close")
    net.serve(files_in(tmp_path / "wkd-mail-test" / "openpgpkey"), "mail.test")
    search(ui, "bob@mail.test")
    assert "It is in your keyring" in ui.text()


def guide_steps(ui):
    shown = (each for each in ui.shell.banners.findChildren(QPushButton) if each.isVisible())
    return [each.text()[0] for each in shown if each.text()[0].isdigit()]


def make_first_key(ui):
    ui.click("Create my key")
    ui.fill("Name", "Alice")
    ui.click("Create")
    assert guide_steps(ui) == ["1", "2", "3"]


def test_the_guide_loses_each_step_that_is_done(ui, context, gpg, tmp_path):
    make_first_key(ui)
    ui.click("1. Back it up")
    ui.click("Plain secret key")
    ui.click("Save")
    ui.pick(tmp_path / "key.asc")
    assert guide_steps(ui) == ["2", "3"]
    ui.action("share-key")
    ui.click("Close")
    assert guide_steps(ui) == ["3"]
    introduce(context, gpg, "Bob")
    ui.refresh()
    assert "Your key is ready" not in ui.text()


def test_a_dismissed_guide_stays_away(ui, context, gpg):
    make_first_key(ui)
    ui.click("Dismiss")
    introduce(context, gpg, "Bob")
    ui.refresh()
    assert not guide_steps(ui)
    assert "needs a backup" in ui.text()


def test_the_guide_does_not_hide_the_reminder_for_another_key(ui, context):
    make_first_key(ui)
    own_key(context)
    ui.refresh()
    assert not guide_steps(ui)
    assert "2 secret keys need a backup" in ui.text()


def test_the_guide_after_a_first_key(ui):
    ui.click("Create my key")
    ui.fill("Name", "Alice")
    ui.fill("Passphrase", "gäller över ån")
    ui.fill("Repeat", "gäller över ån")
    ui.click("Create")
    assert ui.top is ui.window
    ui.shot("guide")
    for step, title in (("1. Back it up", "Back up"), ("2. Share it", "Share")):
        ui.click(step)
        assert title in ui.top.windowTitle()
        ui.top.reject()
    ui.click("3. Add someone")
    ui.click("Look up")
    assert ui.top.windowTitle() == "Look up a key"

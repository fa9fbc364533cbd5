import configparser
import os
import shlex
from pathlib import Path

import pytest

from pgpgui.system import desktop
from tests.support.peers import need_program, run
from tests.support.product import BIN, ROOT
from tests.support.systems import needs_posix

ENTRY = f"applications/{desktop.APPLICATION_ID}.desktop"


@pytest.fixture
def data():
    return Path(os.environ["XDG_DATA_HOME"])


@needs_posix("a Linux desktop")
def test_what_is_installed_is_valid_and_is_removed_again(data):
    run(BIN / "pgpgui", "--install-desktop")
    run(need_program("desktop-file-validate"), data / ENTRY)
    run(need_program("appstreamcli"), "validate", "--no-net", *(data / "metainfo").iterdir())
    update = run(need_program("update-mime-database"), data / "mime")
    assert b"rror" not in update.stderr + update.stdout
    assert "application/pgp-signature:*.sign" in (data / "mime/globs2").read_text()
    assert (
        f"pgp-keys={desktop.APPLICATION_ID}" in (data / "applications/mimeinfo.cache").read_text()
    )
    assert f"Exec={BIN}/pgpgui -- %F" in (data / ENTRY).read_text()
    run(BIN / "pgpgui", "--remove-desktop")
    assert not [path for path in data.rglob("*") if "pgpgui" in path.name]
    assert "pgp" not in (data / "mime/globs2").read_text()


@needs_posix("a Linux desktop")
def test_the_file_managers_entries_call_the_program(data, tmp_path):
    program = tmp_path / "my programs" / "pgpgui"
    program.parent.mkdir()
    program.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    program.chmod(0o755)
    desktop.install(program)
    run(need_program("desktop-file-validate"), data / ENTRY)
    menu = configparser.ConfigParser(interpolation=None)
    menu.read(data / f"kio/servicemenus/{desktop.APPLICATION_ID}.desktop")
    for script in (data / "nautilus/scripts/pgpgui").iterdir():
        verb = script.name.split()[0].lower()
        assert run(script, "a b").stdout.decode().splitlines() == [f"--{verb}", "--", "a b"]
        command = shlex.split(menu[f"Desktop Action {verb}"]["Exec"])
        assert command == [str(program), f"--{verb}", "--", "%F"]
    assert len(menu.sections()) == 1 + len(os.listdir(data / "nautilus/scripts/pgpgui")) == 4


def test_every_icon_is_drawn(qapp):
    from pgpgui.ui.kit.resources import icon

    paths = list((ROOT / "resources/icons").glob("*.svg"))
    assert paths
    for path in paths:
        image = icon(path.stem).pixmap(24).toImage()
        assert any(image.pixelColor(x, y).alpha() for x in range(24) for y in range(24)), path

"""What differs on Windows. Most of it can be tried on any system."""

import os
import stat
import tarfile
import uuid
from pathlib import Path
from types import SimpleNamespace

import pytest

from pgpgui.exchange.gnupg import program
from pgpgui.operations.messages.packing import Packed
from pgpgui.system import files
from pgpgui.system.windows import processes, registry
from pgpgui.system.windows.registry import MACHINE, USER, read
from tests.support import keyrings
from tests.support.systems import IS_WINDOWS, is_private, only_on_windows


def test_a_private_file_is_new_and_keeps_others_out(tmp_path):
    path = tmp_path / "żółw"
    with files.create(path, 0o600) as file:
        assert is_private(path)
        file.write(b"a\nb\x1a\r\n")
    with pytest.raises(FileExistsError):
        files.create(path, 0o600)
    with pytest.raises(FileNotFoundError):
        files.create(tmp_path / "absent/file", 0o600)
    assert path.read_bytes() == b"a\nb\x1a\r\n"


@pytest.mark.parametrize(
    ("tag", "is_followed"),
    [(0xA0000003, False), (0x9000001A, True)],
    ids=["junction", "OneDrive folder"],
)
def test_a_junction_is_packed_as_a_link(context, tmp_path, monkeypatch, tag, is_followed):
    (tmp_path / "work/other").mkdir(parents=True)
    (tmp_path / "work/other/diary").write_bytes(b"not for them")
    folder = SimpleNamespace(st_mode=stat.S_IFDIR | 0o777, st_mtime=0, st_reparse_tag=tag)
    with monkeypatch.context() as patch:
        patch.setattr(
            Path, "lstat", lambda path: folder if path.name == "other" else os.lstat(path)
        )
        patch.setattr(os, "readlink", lambda _: "C:\\elsewhere")
        packed = Packed(context, tmp_path / "work")
    (tmp_path / "a.tar").write_bytes(b"".join(packed))
    with tarfile.open(tmp_path / "a.tar") as tar:
        assert ("work/other/diary" in tar.getnames()) == is_followed
    assert any("is a link" in note for note in packed.notes) != is_followed


@only_on_windows
def test_the_registry_is_read_as_text(monkeypatch):
    import winreg

    key = rf"Software\pgpgui-test-{uuid.uuid4()}"
    monkeypatch.setenv("PLACE", "D:\\Zoë")
    try:
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as made:
            winreg.SetValueEx(made, "path", 0, winreg.REG_EXPAND_SZ, r"%PLACE%\keys")
            winreg.SetValueEx(made, "switch", 0, winreg.REG_DWORD, 0)
        found = [read(USER, key, name) for name in ("path", "switch", "absent")]
    finally:
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)
    assert found == [r"D:\Zoë\keys", "0", ""]
    assert read(USER, key, "path") == ""


@only_on_windows
def test_another_process_of_the_bundle_is_noticed(monkeypatch):
    with keyrings.start("print(flush=True); sys.stdin.read()") as twin:
        twin.stdout.readline()
        assert twin.pid in processes._others()
        assert not processes.has_twin()
        monkeypatch.setattr("sys.frozen", True, raising=False)
        assert processes.has_twin()
    monkeypatch.setattr(processes, "_others", lambda: [0])
    assert not processes.has_twin()


def test_gnupgs_home_is_where_gpg_looks(windows_registry, monkeypatch):
    monkeypatch.setenv("APPDATA", "roaming")
    assert registry.gnupg_home() == Path("roaming/gnupg")
    for root in (MACHINE, USER):
        windows_registry[root, r"Software\GNU\GnuPG", "HomeDir"] = f"of {root}"
        assert registry.gnupg_home() == Path(f"of {root}")


def test_gpg4win_comes_before_the_path_and_the_current_folder_never(
    windows_registry, tmp_path, monkeypatch
):
    name = "gpg.exe" if IS_WINDOWS else "gpg"
    for folder in ("GnuPG/bin", "Git", "Downloads"):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / name).touch(0o700)
    monkeypatch.chdir(tmp_path / "Downloads")
    monkeypatch.setenv("PATH", os.pathsep.join([".", str(tmp_path / "Git")]))
    assert program._installed("gpg") == [str(tmp_path / "Git" / name)]
    windows_registry[MACHINE, r"Software\GnuPG", "Install Directory"] = str(tmp_path / "GnuPG")
    assert program._installed("gpg") == [str(tmp_path / "GnuPG/bin" / name)]

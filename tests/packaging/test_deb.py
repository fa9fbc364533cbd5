"""The Debian package, around a small stand-in for the bundle, which takes minutes to build."""

import gzip
import shutil
import sys
import sysconfig
import tomllib

import pytest

from tests.support.peers import need_program, run
from tests.support.product import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It is built on Debian")


def test_the_package_has_each_command_with_its_manual_and_needs_no_python(tmp_path):
    for tool in ("dpkg-shlibdeps", "lowdown"):
        need_program(tool)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    commands = {*project["scripts"], *project.get("gui-scripts", ())}
    bundle, root = tmp_path / "bundle", tmp_path / "root"
    (bundle / "_internal").mkdir(parents=True)
    shutil.copy(f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/libz.so.1", bundle / "_internal")
    for name in commands:
        shutil.copy("/usr/bin/true", bundle / name)
    built = run(sys.executable, ROOT / "packaging/linux/deb.py", bundle, tmp_path)
    package = built.stdout.decode().strip()
    run("dpkg-deb", "--extract", package, root)
    needed = run("dpkg-deb", "--field", package, "Depends").stdout
    assert (b"libc6" in needed, b"python" in needed) == (True, False)
    assert not list(root.rglob("libz*"))
    pages = {}
    for name in commands:
        run(root / "usr/bin" / name)
        pages[name] = gzip.decompress((root / f"usr/share/man/man1/{name}.1.gz").read_bytes())
        assert b"PGPGUI_HOME" in pages[name]
    assert b"No good signature" in pages["pgpgui-sop"]
    entry = root / "usr/share/applications/org.pgpgui.pgpgui.desktop"
    assert "Exec=pgpgui -- %F" in entry.read_text()
    assert (root / "usr/share/kio/servicemenus" / entry.name).exists()

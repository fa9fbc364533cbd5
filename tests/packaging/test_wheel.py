"""The wheel that the sdist builds, with this environment's libraries and no network."""

import sys
import zipfile
from configparser import ConfigParser

from tests.support.peers import need_program, run
from tests.support.product import ROOT

# The checkout is on the path too, after the wheel.
_RUN_MAIN_JOB = """
import sys, pytest, pgpgui
from pgpgui.system.shipped import shipped
for path in (pgpgui.__file__, shipped("resources/icons/key.svg"), shipped("docs/guide/README.md")):
    assert str(path).startswith(sys.argv[1]), path
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", sys.argv[2]]))
"""


def _build(kind, source, output):
    run(sys.executable, "-m", "hatchling", "build", "-t", kind, "-d", output, cwd=source)
    (built,) = output.iterdir()
    return built


def test_the_wheel_does_the_main_job_outside_the_checkout(tmp_path):
    (tmp_path / "source").mkdir()
    # Not `tarfile`: 3.11.2 has no extraction filter, and 3.12 warns without one.
    run(
        need_program("tar"),
        "-xf",
        _build("sdist", ROOT, tmp_path / "sdist"),
        cwd=tmp_path / "source",
    )
    (source,) = (tmp_path / "source").iterdir()
    site = tmp_path / "site"
    with zipfile.ZipFile(_build("wheel", source, tmp_path / "wheel")) as wheel:
        wheel.extractall(site)
    assert {each.stem for each in site.rglob("*.mo")} == {
        each.stem for each in source.rglob("*.po")
    }
    assert list(site.rglob("de.mo"))
    scripts = ConfigParser()
    scripts.read(next(site.glob("*.dist-info/entry_points.txt")))
    assert list(scripts["gui_scripts"]) == ["pgpgui"]
    assert list(scripts["console_scripts"]) == ["pgpgui-gpg", "pgpgui-keys", "pgpgui-sop"]
    test = source / "tests/ui/test_main_job.py"
    done = run(sys.executable, "-c", _RUN_MAIN_JOB, site, test, cwd=site, check=False)
    assert b" passed" in done.stdout, (done.stdout + done.stderr).decode()
    assert done.returncode == 0

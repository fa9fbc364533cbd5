"""Dialogs load on first use. Other tests have them all loaded, which would hide an import cycle."""

from tests.support.keyrings import python
from tests.support.peers import run
from tests.support.systems import needs_posix

_SCRIPT = """
import importlib, os, pathlib
import pgpgui.ui.app.application

root = pathlib.Path(pgpgui.__file__).parent
for path in root.glob("ui/**/*.py"):
    name = ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(".__init__")
    if name not in sys.modules:
        if not os.fork():
            importlib.import_module(name)
            os._exit(0)
        assert os.wait()[1] == 0, name
        print(name)
"""


@needs_posix("fork")
def test_whatever_a_start_leaves_out_can_be_the_first_to_load():
    late = run(*python(_SCRIPT)).stdout.decode().split()
    for name in (
        "backup.saving",
        "trust.inspector.window",
        "messages.opening.results",
        "messages.text.notepad",
    ):
        assert f"pgpgui.ui.features.{name}" in late

"""What a restore accepts does not depend on what has been imported."""

import re

from pgpgui.store.fields import Field, is_portable
from tests.support.keyrings import python
from tests.support.peers import run
from tests.support.product import ROOT

# No mark or setting holds a list of lists.
_PRINT_THOSE_REFUSED = """
from pgpgui.store.fields import is_portable
print(*(name for name in sys.argv[1:] if not is_portable(name, [[]])))
"""


def _documented_names():
    page = (ROOT / "docs/keyring.md").read_text()
    tables = page[page.index("| Mark | Value |") : page.index("New names need no new format")]
    first_cells = re.findall(r"^\|([^|]*)\|", tables, re.MULTILINE)
    return re.findall(r"`(\w+)`", "".join(first_cells))


def test_the_one_module_alone_checks_every_documented_name():
    names = _documented_names()
    assert {"tray_icon", "vks_servers", "revocation_certificate"} <= set(names)
    refused = run(*python(_PRINT_THOSE_REFUSED), *names, "from_a_later_version")
    assert refused.stdout.decode().split() == names


def test_making_a_field_elsewhere_registers_nothing():
    Field("armor", "a text")
    assert is_portable("armor", True)
    assert not is_portable("armor", "a text")


def test_no_other_module_declares_a_field():
    declaration = re.compile(r"^\w+ = (fields\.)?Field\b", re.MULTILINE)
    sources = (ROOT / "pgpgui").rglob("*.py")
    declaring = [path for path in sources if declaration.search(path.read_text())]
    assert declaring == [ROOT / "pgpgui/store/fields.py"]

"""The bundle's entry point. Its four programs share it, and differ in their names."""

import sys
from importlib import import_module
from pathlib import Path

MODULES = {f"pgpgui-{name}": f"pgpgui.cli.{name}.main" for name in ("gpg", "keys", "sop")}

sys.exit(import_module(MODULES.get(Path(sys.executable).stem, "pgpgui.ui.app.main")).main())

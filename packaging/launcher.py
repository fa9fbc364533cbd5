"""The bundle's entry point. Its three programs share it, and differ in their names."""

import sys
from importlib import import_module
from pathlib import Path

MODULES = {"pgpgui-keys": "pgpgui.cli.keys.main", "pgpgui-sop": "pgpgui.cli.sop.main"}

sys.exit(import_module(MODULES.get(Path(sys.executable).stem, "pgpgui.ui.app.main")).main())

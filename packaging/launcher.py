"""The bundle's entry point. Its four programs share it, and differ in their names."""

import sys
from importlib import import_module
from pathlib import Path

MODULES = {f"pgpgui-{name}": f"pgpgui.cli.{name}.main" for name in ("gpg", "keys", "sop")}
MODULES["gpg"] = MODULES["gpg2"] = MODULES["pgpgui-gpg"]  # As linked for pass.

if sys.argv[1:] == ["--ask"]:  # How pgpgui-gpg starts its dialog, having no Python to run.
    sys.exit(import_module("pgpgui.ui.features.programs.lone_dialog").main())
sys.exit(import_module(MODULES.get(Path(sys.executable).stem, "pgpgui.ui.app.main")).main())

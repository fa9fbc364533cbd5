"""Starts the real program, with a window that does one of `window_jobs` and prints its time."""

import sys
from types import ModuleType

from pgpgui.ui.app.main import main


class Application(ModuleType):
    """Stands in until `main` asks for the real one, so that all loads in the usual order."""

    @property
    def run(self):
        del sys.modules[self.__name__]
        from pgpgui.ui.app import application

        application.MainWindow = __import__("window_jobs").Probed
        return application.run


sys.modules["pgpgui.ui.app.application"] = Application("pgpgui.ui.app.application")
sys.exit(main([]))

"""The window's language, which Qt's own buttons, the direction and the order of names follow."""

import sys
from pathlib import Path

from PySide6.QtCore import QCollator, QLibraryInfo, QLocale, QSettings, Qt, QTranslator
from PySide6.QtWidgets import QApplication

from pgpgui.language import use_isolates
from pgpgui.system import languages

SETTING = "language"  # In window.ini. Empty follows the system.
_PROPERTY = "language"


def speak_as_set(home: Path) -> None:
    chosen = QSettings(str(home / "window.ini"), QSettings.Format.IniFormat).value(SETTING, "")
    speak(str(chosen))


def speak(chosen: str = "") -> None:
    """Before any widget is made."""
    wanted = [chosen] if chosen else languages.from_environment()
    if sys.platform in ("win32", "darwin"):
        wanted += QLocale.system().uiLanguages()
    name = languages.choose(wanted)
    direction = QLocale(name).textDirection()
    use_isolates(is_mirrored=direction == Qt.LayoutDirection.RightToLeft)
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        return
    application.setProperty(_PROPERTY, name)
    application.setLayoutDirection(direction)
    for earlier in application.findChildren(QTranslator):
        application.removeTranslator(earlier)
    translator = QTranslator(application)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if name != languages.ENGLISH and translator.load(f"qtbase_{name}", folder):
        application.installTranslator(translator)


def spoken() -> str:
    application = QApplication.instance()
    return str((application and application.property(_PROPERTY)) or languages.ENGLISH)


def native_name(name: str) -> str:
    """Without the country that Qt adds to some."""
    plain = {"en": "English", "es": "Español"}
    return plain.get(name) or QLocale(name).nativeLanguageName().title()


def collator() -> QCollator:
    return QCollator(QLocale(spoken()))

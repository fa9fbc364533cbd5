"""The pgpgui command. Qt is imported only once the arguments are known to need it."""

import argparse
import builtins
import gc
import io
import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from pgpgui import __version__
from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.store.database import default_home
from pgpgui.system import languages
from pgpgui.ui.app.request import VERBS, Request


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "pgpgui",
        description=tr("A desktop OpenPGP key manager. Each file gets the action that fits it."),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pgpgui {__version__}")
    verbs = parser.add_mutually_exclusive_group()
    for verb, summary in VERBS.items():
        verbs.add_argument(
            f"--{verb}", dest="verb", action="store_const", const=verb, help=tr(summary)
        )
    verbs.add_argument(
        "--install-desktop", action="store_true", help=tr("add menu entries and file types for you")
    )
    verbs.add_argument("--remove-desktop", action="store_true", help=tr("remove those again"))
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    return parser


def _change_desktop(*, install: bool) -> int:
    from pgpgui.system import desktop

    try:
        if install:
            desktop.install(Path(shutil.which(sys.argv[0]) or sys.argv[0]).absolute())
        else:
            desktop.remove()
    except PgpError as error:
        print(f"pgpgui: {error}", file=sys.stderr)
        return 1
    return 0


def _lacks_screen() -> bool:
    """Qt would abort, with advice about reinstalling."""
    names = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    return sys.platform == "linux" and not any(map(os.environ.get, names))


def _import_qt() -> None:
    """PySide hooks `import`, and reads each module's source for a feature that we do not use."""
    plain = builtins.__import__
    import PySide6.QtCore  # noqa: F401

    builtins.__import__ = plain


def _read(arguments: Sequence[str] | None) -> Request:
    """Exits, having printed why, where no window is called for."""
    options = _parser().parse_args(arguments)
    if options.install_desktop or options.remove_desktop:
        sys.exit(_change_desktop(install=options.install_desktop))
    return Request(options.verb or "", [path.absolute() for path in options.files])


def _read_without_console(arguments: Sequence[str] | None) -> Request:
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            return _read(arguments)
    except SystemExit:
        if printed.getvalue() and not _lacks_screen():
            from pgpgui.ui.app.process import show_output

            show_output(printed.getvalue().strip())
        raise


def _start(request: Request) -> int:
    from pgpgui.ui.app.instance import Instance
    from pgpgui.ui.app.process import make_application
    from pgpgui.ui.kit.speaking import speak_as_set

    application, home = make_application(), default_home()
    with suppress(OSError):  # The first listing says what is wrong with the folder.
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    speak_as_set(home)
    instance = Instance(home)
    if instance.hand_over(request):
        return 0
    # These imports are slow, and a later start has no need of them.
    from pgpgui.operations.context import Context
    from pgpgui.operations.keys.listing import list_ahead

    context = Context.from_environment()
    ahead = list_ahead(context)
    from pgpgui.ui.app.application import run

    return run(application, instance, request, context, ahead)


def main(arguments: Sequence[str] | None = None) -> int:
    languages.choose(languages.from_environment())
    # Windows gives a program with a window no standard output, unless that is redirected.
    request = _read(arguments) if sys.stdout else _read_without_console(arguments)
    if _lacks_screen():
        sentence = tr("There is no display; see pgpgui-keys and pgpgui-sop.")
        print(f"pgpgui: {sentence}", file=sys.stderr)
        return 1
    gc.disable()  # Starting makes many objects and no garbage; the first listing turns it on.
    _import_qt()
    return _start(request)

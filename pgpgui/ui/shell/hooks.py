"""The points at which any number of features add to another, without importing it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Verdict
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.keys.merging import Imported
from pgpgui.system.files import Input
from pgpgui.ui.kit.widgets import Step


class Detail(NamedTuple):
    entry: Entry
    view: CertView


class Panel(NamedTuple):
    """Part of the details pane, made anew for each key. `make` returns None where it is moot."""

    name: str  # Places it among the others.
    make: Callable[[Detail], QWidget | None]
    tab: str = ""  # With a title it is a tab, made when opened; without, part of the overview.


class Claim(NamedTuple):
    """A feature's own kind of input. `fits` runs on a worker for all that is dropped or opened."""

    fits: Callable[[Context, Input], bool]
    open: Callable[[Input], object]


class SettingsPage(NamedTuple):
    title: str
    widget: QWidget
    save: Callable[[], object]
    problem: Callable[[], str | None] = lambda: None


@dataclass(frozen=True)
class Hooks:
    panels: list[Panel] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    settings: list[Callable[[], SettingsPage]] = field(default_factory=list)
    holds_up_quitting: list[Callable[[], bool]] = field(default_factory=list)  # To ask first.
    # Called when something has happened.
    key_created: list[Callable[[str], object]] = field(default_factory=list)
    text_pasted: list[Callable[[str], object]] = field(default_factory=list)  # With no OpenPGP.
    # Each gives the next steps to offer: in an empty keyring, after an import, for a typed
    # recipient who is not here, and under a verdict (None where nothing was signed).
    welcome: list[Callable[[], Iterable[Step]]] = field(default_factory=list)
    imported: list[Callable[[Sequence[Imported]], Iterable[Step]]] = field(default_factory=list)
    unknown_recipient: list[Callable[[str], Iterable[Step]]] = field(default_factory=list)
    verdict: list[Callable[[Report, Verdict | None], Iterable[Step]]] = field(default_factory=list)

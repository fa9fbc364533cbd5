"""How a subcommand is declared, and what it is given."""

import argparse
import os
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pgpgui.cli import console
from pgpgui.openpgp.cert.model import Cert, lookup_in
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.policy import Policy, chosen_by

PROGRAM = "pgpgui-sop"

Argument = tuple[str, Mapping[str, Any]]
"""A name, and the keywords for `add_argument`."""


def flag(name: str) -> Argument:
    return name, {"action": "store_true"}


def option(name: str, metavar: str, default: str | None = None) -> Argument:
    return name, {"metavar": metavar, "default": default}


def repeated(name: str, metavar: str) -> Argument:
    return name, {"metavar": metavar, "action": "append", "default": []}


def choice(name: str, *choices: str, dest: str) -> Argument:
    return name, {"choices": choices, "default": choices[0], "dest": dest}


def positional(name: str, nargs: str | None = None) -> Argument:
    return name, {"metavar": name.upper(), "nargs": nargs}


NO_ARMOR = flag("--no-armor")
KEY_PASSWORDS = repeated("--with-key-password", "PASSWORD")


@dataclass(frozen=True)
class Call:
    """One run of a subcommand."""

    options: argparse.Namespace
    policy: Policy = field(default_factory=lambda: chosen_by(os.environ))
    now: int = field(default_factory=lambda: int(time.time()))

    @property
    def armor(self) -> bool:
        return not self.options.no_armor

    def views(self, certs: Iterable[Cert]) -> list[CertView]:
        """Each may be revoked by any of the others, if it names that as its revoker."""
        given = list(certs)
        lookup = lookup_in(given)
        return [CertView(cert, self.policy, self.now, lookup) for cert in given]


class Command(NamedTuple):
    name: str
    summary: str
    run: Callable[[Call], None]
    arguments: tuple[Argument, ...] = ()


def warn(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        console.complain(PROGRAM, sentence)

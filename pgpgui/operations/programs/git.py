"""Making git sign with a key of ours, and undoing that. Only git itself touches its settings."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from pgpgui.language import listed, tr
from pgpgui.openpgp.cert.selection import signing_key
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Context
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import GIT_BEFORE, GIT_WRITTEN

_SECONDS = 30
_GLOBAL = "config", "--global"  # The one file that we change.
# All that holds outside a repository: also included files, and those of the system.
_IN_FORCE = f"--git-dir={os.devnull}", "config"
_NOT_SET = {"--get-regexp": 1, "--unset-all": 5}  # The exit codes that say only this.


class GitProblem(PgpError):
    pass


class Change(NamedTuple):
    name: str
    before: list[str]  # Empty if it is not set. git takes the last of several.
    after: str


@dataclass(frozen=True)
class Plan:
    changes: Sequence[Change]
    email: str  # Under which git commits; empty if that is not set.
    can_undo: bool

    @property
    def is_done(self) -> bool:
        return all(each.before[-1:] == [each.after] for each in self.changes)


def _config(action: str, *arguments: str, scope: Sequence[str] = _GLOBAL) -> list[str]:
    git = shutil.which("git")
    if not git or not os.path.isabs(git):  # Windows also looks in the current folder.
        raise GitProblem(tr("git is not installed, or is not on the PATH."))
    try:
        done = subprocess.run(  # noqa: S603  # No shell.
            [git, *scope, "--null", action, "--", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
            check=False,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise GitProblem(tr("git cannot be run: {reason}", reason=str(error))) from error
    if done.returncode not in (0, _NOT_SET.get(action)):
        raise GitProblem(
            tr("git says: {reason}", reason=done.stderr.decode(errors="replace").strip())
        )
    return [os.fsdecode(each) for each in done.stdout.split(b"\0")[:-1]]


def _get(name: str, scope: Sequence[str] = _GLOBAL) -> list[str]:
    """A name alone means true, and --get-all gives that as an empty value, which means false."""
    found = _config("--get-regexp", f"^{re.escape(name)}$", scope=scope)
    return [each.partition("\n")[2] if "\n" in each else "true" for each in found]


def _set(name: str, values: Sequence[str]) -> None:
    if not values:
        _config("--unset-all", name)
    for index, value in enumerate(values):
        _config("--add" if index else "--replace-all", name, value)


def command_path() -> str:
    """In full, since an editor seldom has the PATH of a shell."""
    folders = [os.path.dirname(each) for each in (sys.executable, os.path.abspath(sys.argv[0]))]
    folders += [sysconfig.get_path("scripts"), *os.get_exec_path()]
    name = "pgpgui-gpg.exe" if sys.platform == "win32" else "pgpgui-gpg"
    for folder in filter(os.path.isabs, folders):
        if os.path.isfile(path := os.path.join(folder, name)):
            return path
    raise GitProblem(tr("The command pgpgui-gpg was not found; install pgpgui again."))


def plan_for_git(context: Context, fingerprint: str) -> Plan:
    signing_key(context.view(fingerprint))  # Raises unless it can sign.
    program = command_path()
    wanted = {"gpg.program": program, "user.signingkey": fingerprint, "commit.gpgsign": "true"}
    # Where these are set, they would overrule the three.
    for name, value in {"gpg.format": "openpgp", "gpg.openpgp.program": program}.items():
        if _get(name, _IN_FORCE):
            wanted[name] = value
    with context.keyring.reading() as store:
        can_undo = bool(store.setting(GIT_WRITTEN))
    return Plan(
        [Change(name, _get(name, _IN_FORCE), value) for name, value in wanted.items()],
        email="".join(_get("user.email", _IN_FORCE)[-1:]),
        can_undo=can_undo,
    )


def set_up_git(context: Context, changes: Sequence[Change]) -> None:
    """What was there is noted first, so that even half a change can be undone."""
    present = {each.name: _get(each.name) for each in changes}
    with context.keyring.writing() as store:
        was_before, was_written = store.setting(GIT_BEFORE), store.setting(GIT_WRITTEN)
        before, written = was_before.copy(), was_written.copy()
        for name, _, after in changes:
            if present[name] != [written.get(name)]:  # Else it is ours, for an earlier key.
                before[name] = present[name]
            written[name] = after
        store.set_setting(GIT_BEFORE, before)
        store.set_setting(GIT_WRITTEN, written)
    try:
        for name, _, after in changes:
            _set(name, [after])
        if names := [name for name, _, after in changes if _get(name, _IN_FORCE)[-1:] != [after]]:
            raise GitProblem(
                tr(
                    "Another file of git's settings overrules these, so nothing was changed: "
                    "{names}.",
                    names=listed(names),
                )
            )
    except GitProblem:
        with suppress(GitProblem):  # With only some of them, no commit could be made.
            for name, values in present.items():
                if _get(name) != values:
                    _set(name, values)
            with context.keyring.writing() as store:
                store.set_setting(GIT_BEFORE, was_before)
                store.set_setting(GIT_WRITTEN, was_written)
        raise


def undo_git(context: Context) -> list[str]:
    """Returns the settings that it leaves alone, since the user has changed them meanwhile."""
    with context.keyring.reading() as store:
        before, written = store.setting(GIT_BEFORE), store.setting(GIT_WRITTEN)
    left = []
    for name, value in written.items():
        present = _get(name)
        if present == [value]:
            _set(name, before.get(name, []))
        elif present != before.get(name, []):
            left.append(name)
    change_setting(context, GIT_WRITTEN, {})
    return left

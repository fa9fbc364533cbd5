"""Subcommands about the program itself."""

from typing import NamedTuple

from pgpgui import __version__
from pgpgui.cli import console
from pgpgui.cli.sop.command import PROGRAM, Call, Command, flag, positional
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.language import later, tr


class Profile(NamedTuple):
    name: str
    summary: str
    aliases: tuple[str, ...] = ()


# In English: list-profiles is read by programs.
PROFILES = {
    "generate-key": (
        Profile("default", "v4 Ed25519 and Curve25519, which nearly every program reads"),
        Profile("rfc4880", "v4 RSA 3072, for the oldest programs", ("compatibility",)),
        Profile("rfc9580", "v6 Ed25519 and X25519, which GnuPG cannot read", ("performance",)),
        Profile("rfc9980", "v6 post-quantum ML-DSA-65 and ML-KEM-768", ("security",)),
    ),
    "encrypt": (
        Profile("default", "the best that all recipients advertise; SEIPD v1 with a password"),
        Profile("rfc4880", "always SEIPD v1", ("compatibility",)),
        Profile("rfc9580", "also Argon2 and SEIPD v2 with a password", ("security", "performance")),
    ),
}


def resolve_profile(subcommand: str, name: str) -> str:
    for profile in PROFILES[subcommand]:
        if name in (profile.name, *profile.aliases):
            return profile.name
    raise Failure(
        Exit.UNSUPPORTED_PROFILE,
        tr("{subcommand} has no profile “{name}”.", subcommand=subcommand, name=name),
    )


def _version(call: Call) -> None:
    import platform

    import cryptography

    ours, backend = f"{PROGRAM} {__version__}", f"pgpgui {__version__}"
    details = f"cryptography {cryptography.__version__}\nPython {platform.python_version()}"
    answers = {
        "backend": backend,
        "extended": f"{ours}\n{backend}\n{details}",
        "sop_spec": "~draft-dkg-openpgp-stateless-cli-16",
        "sopv": "1.2",
    }
    chosen = [answer for name, answer in answers.items() if getattr(call.options, name)]
    if len(chosen) > 1:
        raise Failure(Exit.INCOMPATIBLE_OPTIONS, tr("version takes at most one option."))
    answer = chosen[0] if chosen else ours
    console.write_text(f"{answer}\n")


def _list_profiles(call: Call) -> None:
    if call.options.subcommand not in PROFILES:
        raise Failure(
            Exit.UNSUPPORTED_PROFILE,
            tr("“{subcommand}” has no profiles.", subcommand=call.options.subcommand),
        )
    for name, summary, aliases in PROFILES[call.options.subcommand]:
        line = f"{name}: {summary}"
        if aliases:
            noun = "alias" if len(aliases) == 1 else "aliases"
            line += f" ({noun}: {', '.join(aliases)})"
        console.write_text(f"{line}\n")


COMMANDS = (
    Command(
        "version",
        later("show the version"),
        _version,
        tuple(map(flag, ("--backend", "--extended", "--sop-spec", "--sopv"))),
    ),
    Command(
        "list-profiles",
        later("list what --profile takes"),
        _list_profiles,
        (positional("subcommand"),),
    ),
)

"""Runs each target under atheris, one after another. Inputs that fail are saved in --output."""

import argparse
import importlib
import pkgutil
import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

import pgpgui.formats
import pgpgui.openpgp
from tests.fuzz.bounds import bounded


def _fuzz(name, options):
    from pgpgui.openpgp import limits
    from pgpgui.openpgp.packets.key import PublicKey

    # A stranger can sign any nonsense with their own key, which no mutation could: so all verify.
    verifies = PublicKey.verifies
    PublicKey.verifies = lambda *arguments: verifies(*arguments) or True
    # With budgets this small, an input that takes seconds has found work that none of them counts.
    limits.WORK = limits.PASSPHRASE_WORK = 50_000
    limits.ARGON2_MEMORY_KIB = 256
    target, seeds = _targets()[name]
    found = options.output / name
    found.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (found / f"seed-{number}").write_bytes(seed)
    flags = [
        f"-max_total_time={options.seconds}",
        f"-artifact_prefix={found}-",
        *("-max_len=12000", "-timeout=60", "-print_final_stats=1"),
    ]
    atheris.Setup([sys.argv[0], *flags, str(found), *options.seeds], bounded(target))
    atheris.Fuzz()


def _targets():
    return importlib.import_module("tests.fuzz.targets").TARGETS


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help="all by default")
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    parser.add_argument("--seeds", action="append", default=[], help="a folder of more inputs")
    parser.add_argument("--output", type=Path, default=Path(tempfile.gettempdir(), "pgpgui-fuzz"))
    options = parser.parse_args()
    if len(options.targets) == 1:
        with atheris.instrument_imports(include=["pgpgui"]):
            for package in (pgpgui.openpgp, pgpgui.formats):
                for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                    importlib.import_module(module.name)
    if unknown := set(options.targets) - set(_targets()):
        parser.error(f"no target {unknown.pop()}; there are {', '.join(_targets())}")
    if len(options.targets) == 1:
        return _fuzz(options.targets[0], options)
    # The fuzzer ends its process, so each target gets one.
    command = [sys.executable, "-m", "tests.fuzz", f"--seconds={options.seconds}"]
    command += [f"--output={options.output}", *(f"--seeds={each}" for each in options.seeds)]
    codes = {name: subprocess.call([*command, name]) for name in options.targets or _targets()}
    for name, code in codes.items():
        print(f"{name}: {'FAILED' if code else 'nothing found'}")
    return any(codes.values())


if __name__ == "__main__":
    sys.exit(main())

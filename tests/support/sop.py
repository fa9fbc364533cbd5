"""pgpgui-sop inside the test's process, which spares its start-up time."""

import io
import os
import sys
from itertools import count
from subprocess import CompletedProcess
from unittest import mock

from pgpgui.cli.sop.main import main


class Sop:
    """Arguments that are bytes go into files. A call must succeed, and returns the output."""

    def __init__(self, folder):
        self._names = (folder / f"sop-{number}" for number in count())

    def file(self, data=None):
        """A new name, and with `data` a file."""
        path = next(self._names)
        if data is not None:
            path.write_bytes(data)
        return path

    def run(self, *arguments, data=b"", legacy=False):
        words = [str(self.file(each) if isinstance(each, bytes) else each) for each in arguments]
        streams = {"stdin": data, "stdout": b"", "stderr": b""}
        opened = {name: io.TextIOWrapper(io.BytesIO(it), "utf-8") for name, it in streams.items()}
        with (
            mock.patch.multiple(sys, **opened),
            mock.patch.dict(os.environ, PGPGUI_LEGACY="1" if legacy else ""),
        ):
            code = main(words)
        output, complaints = (opened[name].detach().getvalue() for name in ("stdout", "stderr"))
        return CompletedProcess(words, code, output, complaints.decode())

    def __call__(self, *arguments, **options):
        done = self.run(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refusal(self, *arguments, **options):
        """The exit code of a call that must fail, in one line and with no output."""
        done = self.run(*arguments, **options)
        assert done.returncode != 0
        assert (done.stdout, done.stderr.count("\n")) == (b"", 1), done.stderr
        return done.returncode

    def pair(self, *options, name="Us <us@example.org>"):
        key = self("generate-key", *options, name)
        return key, self("extract-cert", data=key)

    def decrypt(self, message, *arguments, signer, **options):
        """The content, and how many good signatures `signer` has made."""
        report = self.file()
        checking = "--verify-with", signer, "--verifications-out", report
        content = self("decrypt", *checking, *arguments, data=message, **options)
        return content, len(report.read_bytes().splitlines())

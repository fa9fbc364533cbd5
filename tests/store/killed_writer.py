"""Run under strace, which kills a process at its `LIMIT`th use of any call that changes files.

Each child first uses up all but a few of one such call, and then changes its own copy of a keyring.
So one run has a kill before every write, sync, truncation and removal.
"""

import os
import shutil
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

from pgpgui.openpgp.crypto import hashes, s2k
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.editing import change_passphrase
from pgpgui.operations.keys.importing import import_keys
from tests.support.keyrings import add_encryption_subkey, context_in

LIMIT = 300
CALLS = "pwrite64,fsync,fdatasync,ftruncate,?unlink,unlinkat"
_IN_VAIN = {
    "write": lambda: os.pwrite(-1, b"", 0),
    "sync": lambda: os.fsync(999),
    "datasync": lambda: os.fdatasync(999),
    "truncate": lambda: os.ftruncate(999, 0),
    "unlink": lambda: os.unlink(""),
}
_CHANGES = {
    "import": lambda context, path: import_keys(context, [Path(path)]),
    "edit": add_encryption_subkey,
    "passphrase": lambda context, key: change_passphrase(context, key, "new"),
    "delete": lambda context, key: delete_keys(context, [key], secret=True),
}


def main():
    change, subject, home, copies = sys.argv[1:]
    s2k.HashedS2k.new = lambda: s2k.HashedS2k(s2k.ITERATED, hashes.SHA256, os.urandom(8))  # Quick.
    _CHANGES[change](context_in(shutil.copytree(home, Path(copies, "imports-done"))), subject)
    for name, in_vain in _IN_VAIN.items():
        for nth in count(1):
            copy = shutil.copytree(home, Path(copies, f"{name}-{nth}"))
            if not (child := os.fork()):
                for _ in range(LIMIT - nth):
                    with suppress(OSError):
                        in_vain()
                _CHANGES[change](context_in(copy), subject)
                os._exit(0)
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            print(copy.name, code, flush=True)
            if code != -9:
                break

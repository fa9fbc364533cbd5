"""Importing and exporting ten times Debian's keyring."""

import shutil
import sys

from tests.bench.debian import KEYRING
from tests.bench.growth import growth_row
from tests.bench.harness import KEYS, Command

# Another creation time makes another key. Its self-signatures then count as a stranger's.
_WRITE = """
import sys
from pathlib import Path
from pgpgui.openpgp.packets.framing import Packet, Tag, read_header, read_packet
from pgpgui.openpgp.streams import Source

for copy in range(1, int(sys.argv[2]) + 1):
    source = Source([Path(sys.argv[1]).read_bytes()])
    while header := read_header(source):
        packet = read_packet(source, header)
        if packet.tag == Tag.PUBLIC_KEY:
            body = packet.body[:4] + bytes([packet.body[4] ^ copy]) + packet.body[5:]
            packet = Packet(packet.tag, body, packet.header)
        sys.stdout.buffer.write(bytes(packet))
"""


def _jobs(bench, copies, path):
    Command((sys.executable, "-c", _WRITE, KEYRING, str(copies)), stdout=path).run()
    home = bench.folder / f"copies-{copies}"

    def keys(*arguments):
        return Command(("env", f"PGPGUI_HOME={home}", KEYS, *arguments)).run()

    def importing():
        shutil.rmtree(home, ignore_errors=True)
        return keys("import", path)

    return importing, lambda: keys("export")


def run(bench):
    small, large = _jobs(bench, 1, bench.their_output), _jobs(bench, 10, bench.output)
    for verb, *jobs in zip(("Import", "Export"), small, large, strict=True):
        growth_row(bench, f"{verb} ten times Debian's keyring", *jobs)
    bench.output.unlink()

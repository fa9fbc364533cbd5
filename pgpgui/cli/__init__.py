"""The code of pgpgui-gpg, pgpgui-keys and pgpgui-sop; their command lines are what is stable."""

import atexit
import gc

# A command is short and makes few cycles, so the collector would only slow its start and its exit.
# Sparing it saves a fifth of the CPU time of encrypting a small file.
gc.set_threshold(200_000)
atexit.register(gc.freeze)

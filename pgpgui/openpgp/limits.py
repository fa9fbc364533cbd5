"""Bounds on hostile input, each set well above what real files need."""

# Work, in the microseconds that `budget` counts.
WORK = 3_000_000  # For any input, however small.
WORK_PER_OCTET = 4  # More than the densest real keyring needs, which is one of brainpool keys.
PASSPHRASE_WORK = 17_000_000  # To open one message or secret key; Argon2 is slow on purpose.
WORK_PER_OPENED_MESSAGE = 250_000  # A usual passphrase, so that many messages in one file open.
SLOW_CHECK = 10_000  # One signature by a key of any usual size takes far less.

PACKETS_PER_KEY = 250_000  # Room for one that was flooded on a key server.
KEY_SIZE = 64 << 20
COPIES_PER_SECRET = 16  # Locked ones, of which none has yet been unlocked.
JUNK = 16 << 20  # Octets that are not OpenPGP, between or after packets.
SUBPACKETS_PER_AREA = 1024
ISSUERS_PER_SIGNATURE = 4  # A real one has a fingerprint and a key ID.
HELD_PER_MESSAGE = 8 << 20  # All of its signatures and session key packets.
FREE_HASHES = 16  # Of one document. Each salted signature needs its own.
FREE_HASHES_IN_MESSAGE = 4  # Fewer, since compression multiplies them. Its size earns more.
NESTED_SIGNATURES = 4  # Each needs a hash of its own, over the packets inside it.
FALSE_SESSION_KEYS = 8  # That a key of ours decrypts; each costs one pass over the data.
TRIAL_SIZE = 4 << 20  # Of SEIPD v1 data that is held in memory to find the true session key.
NESTING_DEPTH = 16
PACKET_SIZE = 16 << 20  # Any packet that is not streamed; photo IDs are the largest.
SIGNATURES_PER_MESSAGE = 128
SESSION_KEYS_PER_MESSAGE = 4096
PASSWORDS_PER_MESSAGE = 16  # Each costs one key derivation per password tried.
TRIALS_PER_KEY = 512  # Hidden recipients; each costs one use of the secret key.
IGNORED_PACKETS = 1000  # Markers, comments and padding in a row.
UNPACKED_OVERHEAD = 64 << 20  # What compression may hold besides the content.
SPARE_DISK = 64 << 20  # Temporary files stop growing when less is free.
KEY_BITS = 16384
ARGON2_MEMORY_KIB = 2 << 20  # RFC 9580's own examples need 2 GiB.
ARGON2_WORK_KIB = 16 << 20  # Memory times passes.
AEAD_CHUNK_SIZE = 128 << 20  # GnuPG 2.3.0 wrote chunks this large.
LINE_LENGTH = 16 << 20
ARMOR_HEADERS = 1000
ARMOR_PARTS = 1000
ARMOR_PARTS_SIZE = 32 << 20  # All parts together, which wait in memory to be put in order.
FOREIGN_TEXT = 8 << 20  # All that is not OpenPGP in one input: prose, blanks and junk.
CLEARTEXT_SIZE = 1 << 30  # Until its signature comes, signed text looks like any endless stream.
MENDED_CLEARTEXT_SIZE = 4 << 20  # Signed text is mended as a whole, in memory.

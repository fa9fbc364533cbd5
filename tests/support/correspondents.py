"""Alice, whose key is in the keyring, and Bob, who uses GnuPG."""

from dataclasses import dataclass

from pgpgui.operations.keys.importing import import_keys
from tests.support.peers import Gpg, status
from tests.support.product import own_key


@dataclass
class Pair:
    gpg: Gpg
    alice: str
    bob: str

    @classmethod
    def introduce(cls, context, gpg, passphrase=""):
        alice, bob = own_key(context, passphrase=passphrase), gpg.generate("Bob <bob@example.org>")
        gpg.add(bytes(context.keyring.get(alice).without_secrets()))
        import_keys(context, [gpg.export(bob)])
        return cls(gpg, alice, bob)

    def clearsigned(self, text):
        return self.gpg("--clearsign", data=text).stdout

    def encrypted(self, text, *options):
        recipient = "--trust-model", "always", "-r", self.alice
        return self.gpg(*recipient, *options, "-ae", data=text).stdout

    def read(self, message):
        """The content as GnuPG gives it, and whose good signature it found."""
        done = self.gpg("--decrypt", data=message)
        found = status(done)
        return done.stdout, found["VALIDSIG"][-1] if "GOODSIG" in found else None

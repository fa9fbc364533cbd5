"""Quoting a message in a reply, and whom to send that to."""

from pgpgui.openpgp.message.reader import Report
from pgpgui.operations.context import Context
from pgpgui.operations.messages.encrypting import Addressee


def quoted(text: str) -> str:
    lines = text.replace("\r\n", "\n").rstrip("\n").split("\n")
    return "".join(f">{'' if line[:1] in '>' else ' '}{line}\n" for line in lines)


def signers_of(context: Context, report: Report) -> list[Addressee]:
    """Judged anew, since a key may have arrived. A signature that is not good names nobody."""
    verdicts = context.verifier().judge_all(report.evidence)
    good = (each.signer.fingerprint for each in verdicts if each.is_good and each.signer)
    return [Addressee(fingerprint) for fingerprint in dict.fromkeys(good)]

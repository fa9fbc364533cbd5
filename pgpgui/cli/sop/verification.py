"""Turning verdicts into VERIFICATIONS."""

import json
from collections.abc import Sequence
from datetime import datetime

from pgpgui.cli.sop import indirect
from pgpgui.cli.sop.command import Call, warn
from pgpgui.cli.sop.exits import LEGACY_HINT, Exit, Failure
from pgpgui.language import tr
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import lookup_in
from pgpgui.openpgp.message.verdict import Outcome, Topic, Verdict
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.text import iso_time


def parse_date(text: str, now: int) -> float | None:
    """None for "-", which is no bound."""
    if text == "-":
        return None
    if text == "now":
        return now
    try:
        date = datetime.fromisoformat(text)
    except ValueError:
        date = None
    if date is None or date.tzinfo is None:
        raise Failure(
            Exit.UNSUPPORTED_OPTION, tr("“{text}” is not an ISO 8601 time with a zone.", text=text)
        )
    return date.timestamp()


class Verification:
    """The signers and the range of time that the caller accepts."""

    def __init__(self, call: Call, names: Sequence[str], not_before: str, not_after: str) -> None:
        self._not_before = parse_date(not_before, call.now)
        self._not_after = parse_date(not_after, call.now + call.policy.clock_skew)
        self._named = {name: indirect.certs([name]) for name in names}
        certs = merge_all(cert for found in self._named.values() for cert in found)
        self.verifier = Verifier(lookup_in(certs), call.policy, call.now)

    def _why_refused(self, verdict: Verdict) -> str:
        """Empty if the signature is accepted."""
        if verdict.outcome is Outcome.WEAK:
            return f"{verdict.reason} {tr(LEGACY_HINT)}"
        created = verdict.signature.created
        is_too_early = self._not_before is not None and created < self._not_before
        is_too_late = self._not_after is not None and created > self._not_after
        failed = [(c.topic, c.outcome) for c in verdict.checks if c.outcome is not Outcome.GOOD]
        # A bound past our clock is the caller's way to accept signatures from the future.
        is_allowed_future = failed == [(Topic.DATES, Outcome.FUTURE)] and not is_too_late
        if not verdict.is_good and not is_allowed_future:
            return verdict.reason
        if is_too_early or is_too_late:
            return tr("The signature was made outside the time range that was asked for.")
        return ""

    def _line(self, verdict: Verdict) -> str:
        assert verdict.signer and verdict.key  # noqa: PT018, S101 - a good verdict has both
        signature, primary = verdict.signature, verdict.signer.cert.key
        names = [
            name for name, certs in self._named.items() if any(c.key == primary for c in certs)
        ]
        mode = "text" if signature.type == SignatureType.TEXT else "binary"
        return (
            f"{iso_time(signature.created)} {verdict.key.public.hex} "
            f"{primary.hex} mode:{mode} {json.dumps({'signers': names})}\n"
        )

    def lines(self, verdicts: Sequence[Verdict], *, required: bool) -> bytes:
        """One for each signature that is accepted. If there is none, says why or fails."""
        good = [verdict for verdict in verdicts if not self._why_refused(verdict)]
        if good:
            warn(dict.fromkeys(warning for verdict in good for warning in verdict.warnings))
            return "".join(map(self._line, good)).encode()
        reasons = dict.fromkeys(map(self._why_refused, verdicts))
        why_not = " ".join(reasons) or tr("The message is not signed.")
        if required:
            raise Failure(Exit.NO_SIGNATURE, why_not)
        warn([why_not])
        return b""

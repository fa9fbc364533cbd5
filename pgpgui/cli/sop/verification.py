"""Turning verdicts into VERIFICATIONS."""

import json
from collections.abc import Sequence
from datetime import datetime

from pgpgui.cli.sop import indirect
from pgpgui.cli.sop.command import Call, warn
from pgpgui.cli.sop.exits import LEGACY_HINT as LEGACY_HINT
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import lookup_in
from pgpgui.openpgp.message.verdict import Outcome, Topic, Verdict
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.text import moment


def parse_date(text: str, now: int) -> float | None:
    """None for "-", which is no bound."""
    if text in ("-", "now"):
        return now if text == "now" else None
    try:
        date = datetime.fromisoformat(text)
    except ValueError:
        date = None
    if date is None or date.tzinfo is None:
        raise Failure(Exit.UNSUPPORTED_OPTION, f"“{text}” is not an ISO 8601 time with a zone.")
    return date.timestamp()


class Verification:
    def __init__(self, call: Call, names: Sequence[str], not_before: str, not_after: str) -> None:
        self._first = parse_date(not_before, call.now)
        self._last = parse_date(not_after, call.now + call.policy.clock_skew)
        self._named = {name: indirect.certs([name]) for name in names}
        certs = merge_all(cert for found in self._named.values() for cert in found)
        self.verifier = Verifier(lookup_in(certs), call.policy, call.now)

    def _complaint(self, verdict: Verdict) -> str | None:
        created = verdict.signature.created
        if verdict.outcome is Outcome.WEAK:
            return f"{verdict.reason} {LEGACY_HINT}"
        # A bound past our clock is the caller's way to accept signatures from the future.
        failed = [(c.topic, c.outcome) for c in verdict.checks if c.outcome is not Outcome.GOOD]
        asked_for = failed == [(Topic.DATES, Outcome.FUTURE)] and (
            self._last is None or created <= self._last
        )
        if not verdict.is_good and not asked_for:
            return verdict.reason
        too_early = self._first is not None and created < self._first
        if too_early or (self._last is not None and created > self._last):
            return "The signature was made outside the time range that was asked for."
        return None

    def _line(self, verdict: Verdict) -> str:
        assert verdict.signer and verdict.key  # noqa: PT018, S101 - a good verdict has both
        signature, primary = verdict.signature, verdict.signer.cert.key
        names = [
            name for name, certs in self._named.items() if any(c.key == primary for c in certs)
        ]
        mode = "text" if signature.type == SignatureType.TEXT else "binary"
        return (
            f"{moment(signature.created):%Y-%m-%dT%H:%M:%SZ} {verdict.key.public.hex} "
            f"{primary.hex} mode:{mode} {json.dumps({'signers': names})}\n"
        )

    def lines(self, verdicts: Sequence[Verdict], *, required: bool) -> bytes:
        complaints = [self._complaint(verdict) for verdict in verdicts]
        good = [verdict for verdict, why in zip(verdicts, complaints, strict=True) if not why]
        if good:
            warn(dict.fromkeys(warning for verdict in good for warning in verdict.warnings))
            return "".join(map(self._line, good)).encode()
        why_not = " ".join(dict.fromkeys(filter(None, complaints))) or "The message is not signed."
        if required:
            raise Failure(Exit.NO_SIGNATURE, why_not)
        warn([why_not])
        return b""

"""An explanation of validity in words: what is missing, the paths, and each certification."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pgpgui.language import fill, isolated, listed, tr, tr_as, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.text import grouped, hexadecimal, visible
from pgpgui.operations.keys.listing import Listing
from pgpgui.operations.trust.explaining import KeyReport
from pgpgui.trust.certification import Certification, State
from pgpgui.trust.explanation import Edge, Finding, Obstacle
from pgpgui.trust.levels import OwnerTrust, Validity
from pgpgui.trust.web import Weight
from pgpgui.ui.features.trust.wording import terms
from pgpgui.ui.kit.widgets import Tone, shortened
from pgpgui.ui.kit.words import Badge, local_day
from pgpgui.ui.views.direction import in_order
from pgpgui.ui.views.key_names import fingerprint_end, first_few

_REPORTED = 5000


def level(certification: Certification) -> str:
    names: dict[int, str] = {
        SignatureType.GENERIC: tr_as("kind of certification", "generic"),
        SignatureType.PERSONA: tr_as("kind of certification", "persona"),
        SignatureType.CASUAL: tr_as("kind of certification", "casual"),
        SignatureType.POSITIVE: tr_as("kind of certification", "positive"),
    }
    return names.get(certification.type, tr_as("kind of certification", "withdrawal"))


def kind(certification: Certification) -> str:
    return listed([f"{level(certification)} (0x{certification.type:02X})", *terms(certification)])


def weight_name(weight: Weight) -> str:
    names = {
        Weight.NONE: tr_as("weight of a certification", "no weight"),
        Weight.MARGINAL: tr_as("weight of a certification", "marginal"),
        Weight.FULL: tr_as("weight of a certification", "full"),
    }
    return names[weight]


def _obstacle(obstacle: Obstacle) -> Badge:
    return {
        Obstacle.NOT_TRUSTED: Badge("unknown", tr("Verified; you gave its maker no owner trust")),
        Obstacle.NOT_CONFIRMED: Badge("unknown", tr("Verified; its maker's key is not confirmed")),
        Obstacle.OUT_OF_SCOPE: Badge("disabled", tr("Verified; outside its maker's domain")),
        Obstacle.TOO_FAR: Badge("disabled", tr("Verified; over five steps from you")),
        Obstacle.STRANGER: Badge("unknown", tr("Verified; its maker is not confirmed or trusted")),
        Obstacle.NEVER: Badge("disabled", tr("Verified; you never trust its maker")),
        Obstacle.KEY_EXPIRED: Badge("expired", tr("Verified; its maker's key has expired")),
        Obstacle.KEY_REVOKED: Badge("revoked", tr("Verified; its maker's key is revoked")),
        Obstacle.KEY_INVALID: Badge("warning", tr("Verified; its maker's key is not valid")),
        Obstacle.MOOT: Badge("disabled", tr("Verified; the key or user ID is not valid")),
    }[obstacle]


def result(finding: Finding) -> Badge:
    if finding.obstacle:
        return _obstacle(finding.obstacle)
    if finding.weight == Weight.MARGINAL:
        return Badge("partial", tr("Counts as marginal"))
    return {
        State.IN_FORCE: Badge("good", tr("Counts fully")),
        State.WITHDRAWAL: Badge("revoked", tr("A verified withdrawal")),
        State.WITHDRAWN: Badge("revoked", tr_as("a certification", "Withdrawn")),
        State.SUPERSEDED: Badge("disabled", tr("Another by the same key holds instead")),
        State.EXPIRED: Badge("expired", tr_as("a certification", "Expired")),
        State.PERSONA: Badge("disabled", tr("Ignored: its maker checked nothing")),
        State.WEAK: Badge("warning", tr("Ignored: its hash is too weak")),
        State.FUTURE: Badge("calendar", tr("Dated later, so not yet in force")),
        State.PREDATES_ISSUER: Badge("bad", tr("Older than the key that made it")),
        State.UNKNOWN_KEY: Badge("unknown", tr("Not checked: its maker's key is not here")),
        State.SLOW_KEY: Badge("unknown", tr("Not checked: its maker's key is too slow to use")),
        State.BAD: Badge("bad", tr("Bad: it does not verify")),
    }[finding.state]


def _confirmed_by(full: int, marginal: int) -> str:
    if full and marginal:
        return tr(
            "Confirmed by introducers: {full} full, {marginal} marginal",
            full=full,
            marginal=marginal,
        )
    if full == 1:
        return tr("Confirmed by one full introducer")
    if full:
        return tr_count(
            "Confirmed by {count} full introducer", "Confirmed by {count} full introducers", full
        )
    return tr_count(
        "Confirmed by {count} marginal introducer",
        "Confirmed by {count} marginal introducers",
        marginal,
    )


class Story:
    """The explanation of one user ID's validity, in sentences."""

    def __init__(self, report: KeyReport, listing: Listing) -> None:
        self.report, self.explanation, self.listing = report, report.explanation, listing

    def name(self, fingerprint: str) -> str:
        entry = self.listing.entries.get(fingerprint)
        return shortened((entry and (entry.name or entry.label)) or fingerprint, 80)

    def label(self, fingerprint: str) -> str:
        return in_order(f"{isolated(self.name(fingerprint))} ({fingerprint_end(fingerprint)})")

    def maker(self, finding: Finding) -> str:
        if finding.issuer:
            return self.label(finding.issuer)
        return tr(
            "Key {fingerprint}", fingerprint=grouped(hexadecimal(finding.signature.issuer_ids[0]))
        )

    def standing(self, fingerprint: str) -> Badge:
        """Of a key on a path."""
        distance, trust = (
            self.explanation.distances.get(fingerprint),
            self.report.owners.get(fingerprint),
        )
        if distance == 0:
            return Badge("person", tr("Your key"))
        text, marked = {
            OwnerTrust.ULTIMATE: (tr("Your key"), tr("Marked by you; your key")),
            OwnerTrust.FULL: (tr("Full trust"), tr("Marked by you; full trust")),
            OwnerTrust.MARGINAL: (tr("Marginal trust"), tr("Marked by you; marginal trust")),
            OwnerTrust.NEVER: (tr("Never trusted"), tr("Marked by you; never trusted")),
            None: (tr("No owner trust"), tr("Marked by you; no owner trust")),
        }[trust]
        if fingerprint in self.explanation.appointed and trust is None:
            text, marked = tr("Introducer"), tr("Marked by you; introducer")
        if distance and fingerprint not in self.explanation.reasons:
            text = marked
        return Badge("verify", text) if distance else Badge("unknown", tr("Not confirmed"))

    @property
    def tone(self) -> Tone:
        if not self.explanation.holds:
            return Tone.BAD if self.report.view.status == Status.REVOKED else Tone.WARNING
        return Tone.GOOD if self.explanation.validity.is_confirmed else Tone.INFO

    @property
    def headline(self) -> str:
        explanation = self.explanation
        counting = explanation.counted
        if not explanation.holds:
            complaint = self.report.view.primary.complaint
            return " ".join((tr("Not confirmed."), complaint or self._why_not_held()))
        if explanation.validity == Validity.ULTIMATE:
            return tr("This is your own key")
        if explanation.name in explanation.marked:
            text = tr("Confirmed by you: you compared its fingerprint on {day}, and marked it")
            return fill(text, day=local_day(explanation.marked[explanation.name]))
        if explanation.validity == Validity.MARGINAL:
            if len(counting) == 1:
                return tr("Partly confirmed: one of three marginal introducers")
            return tr("Partly confirmed: two of three marginal introducers")
        if not counting:
            return tr("Not confirmed: no path leads here from your keys")
        if explanation.distances.get(counting[0].issuer or "") == 0:
            return tr("Confirmed by you")
        full = sum(each.weight == Weight.FULL for each in counting)
        return _confirmed_by(full, len(counting) - full)

    def _why_not_held(self) -> str:
        if not self.explanation.name.user_id:
            return tr("The key has no signed user ID.")
        states = {each.text: each.status for each in self.report.view.user_ids}
        return {
            Status.REVOKED: tr("Its holder has revoked this user ID."),
            Status.EXPIRED: tr("This user ID has expired."),
        }.get(
            states.get(self.explanation.name.user_id, Status.INVALID),
            tr("Its holder had not signed this user ID."),
        )

    @property
    def advice(self) -> str:
        """What would confirm it."""
        explanation = self.explanation
        if explanation.validity.is_confirmed or not explanation.holds:
            return ""
        if not explanation.has_roots and not explanation.marked:
            return tr(
                "Compare its fingerprint to confirm it. Other paths start at a valid key that is "
                "marked as your own or as confirmed, and there is none."
            )
        if not explanation.counted:
            missing = tr(
                "It needs your own confirmation, one full introducer, or three marginal ones."
            )
        elif len(explanation.counted) == 1:
            missing = tr(
                "It needs 2 more marginal introducers, a full one, or your own confirmation."
            )
        else:
            missing = tr(
                "It needs one more marginal introducer, a full one, or your own confirmation."
            )
        return " ".join([missing, *self._near_misses()])

    def _near_misses(self) -> Iterator[str]:
        findings = self.explanation.findings
        for obstacle, sentence in (
            (Obstacle.NOT_TRUSTED, tr("Certifiers without owner trust: {names}.")),
            (Obstacle.NOT_CONFIRMED, tr("Trusted, but not confirmed themselves: {names}.")),
        ):
            names = [self.name(e.issuer) for e in findings if e.issuer and e.obstacle is obstacle]
            if names:
                yield fill(sentence, names=first_few(names, 3 if len(names) <= 3 else 2))
        absent = Counter(each.state for each in findings)[State.UNKNOWN_KEY]
        if absent == 1:
            yield tr("One certification is by a key that is not here.")
        elif absent:
            yield tr_count(
                "{count} certification is by a key that is not here.",
                "{count} certifications are by keys that are not here.",
                absent,
            )
        if not findings:
            yield tr("Nobody has certified it.")

    @property
    def key_state(self) -> str:
        view = self.report.view
        if view.status != Status.VALID:
            return ""
        expires = view.primary.expires
        text = (
            tr("The key is valid until {day}.", day=local_day(expires))
            if expires
            else tr("The key is valid and does not expire.")
        )
        live = [key for key in view.keys if key.status == Status.VALID]
        uses = {
            (True, True): tr("It can sign and encrypt."),
            (True, False): tr("It can sign."),
            (False, True): tr("It can encrypt."),
            (False, False): tr("It can neither sign nor encrypt."),
        }[any(key.can_sign for key in live), any(key.can_encrypt for key in live)]
        return f"{text} {uses}"

    def edge_text(self, edge: Edge) -> str:
        weighed = tr("{signer} certified {name} on {day}: {kind}; weight: {weight}")
        return fill(
            weighed if edge.weight else tr("{signer} certified {name} on {day}: {kind}; no weight"),
            signer=self.label(edge.issuer),
            name=self.label(edge.subject) if edge.subject else visible(edge.user_id[:200]),
            day=local_day(edge.certification.created),
            kind=kind(edge.certification),
            weight=weight_name(edge.weight),
        )

    def paths(self, edges: Sequence[Edge]) -> str:
        """From the user ID back to the user's keys. Each key's own reasons are given once."""
        told: set[str | None] = set()

        def under(subject: str | None, depth: int) -> Iterator[str]:
            told.add(subject)
            for edge in (each for each in edges if each.subject == subject):
                standing = self.standing(edge.issuer).text
                yield f"{'    ' * depth}{self.edge_text(edge)} ({standing})\n"
                if edge.issuer not in told:
                    yield from under(edge.issuer, depth + 1)

        return "".join(under(None, 0))

    def as_text(self, edges: Sequence[Edge]) -> str:
        name, findings = self.explanation.name, self.explanation.findings
        head = visible(name.user_id), grouped(name.fingerprint), self.headline, self.advice
        text = "\n".join(filter(None, (*head, self.key_state))) + "\n"
        if edges:
            text += "\n".join(("", tr("Paths"), self.paths(edges)))
        text += "\n" + tr("Certifications: {count}", count=len(findings)) + "\n"
        for each in findings[:_REPORTED]:
            certification = each.certification
            text += (
                f"  {local_day(certification.created)}  {self.maker(each)}: {kind(certification)}."
            )
            text += f" {result(each).text}\n"
        return text

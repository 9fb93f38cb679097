"""Which reports a partner's page offers: those that fit who they are, and what they were told."""

from dataclasses import dataclass, field
from functools import cached_property

from bulletins.model import Mode
from contacts.models import Attachment, Contact, ContactRole, VulnerableArea
from dispatch import signals
from dispatch.chasing.reporting import from_same_sender
from dispatch.console.partner_reports import still_holding
from dispatch.models import Asks, Notification, PartnerReport
from dispatch.models.outbox import ABOUT_REHEARSAL
from dispatch.models.reports import TAKES_BACK, Kind
from dispatch.releasing.holds import rehearsals_held

_ENDINGS = ("all_clear", "retraction", "no_threat")  # a partner's own purpose, while others may be under an order
_STEP_DOWN = "step_down"  # on which no device sounds
_RUN_SHELTERS = (ContactRole.DMO, ContactRole.DEFENCE, "")
_TAKEN_BACK_BY = {taken: Kind(kind) for kind, taken in TAKES_BACK.items()}
_FOR_EACH_MESSAGE = (Kind.SIREN_SOUNDED, Kind.SIREN_FAILED, Kind.ON_AIR)


@dataclass(frozen=True)
class Choice:
    kind: Kind
    zone: VulnerableArea | None = None

    @property
    def value(self) -> str:
        return f"{self.kind}:{self.zone.pk}" if self.zone else self.kind.value


@dataclass
class Offer:
    notification: Notification
    said: list[PartnerReport] = field(default_factory=list)  # newest first
    choices: list[Choice] = field(default_factory=list)  # all that fit, including those that they have made
    shelter_zones: list[VulnerableArea] = field(default_factory=list)  # to choose from, where there are several

    def find(self, value: str) -> Choice | None:
        """A page may be old, so what it offered counts for as long as it fits."""
        undoing = [Choice(_TAKEN_BACK_BY[each.kind], each.zone) for each in self.choices if each.kind in _TAKEN_BACK_BY]
        shelters = [
            Choice(kind, zone) for kind in (Kind.SHELTER_OPEN, Kind.SHELTER_CLOSED) for zone in self.shelter_zones
        ]
        opposites = (_opposite(report) for report in self.said if report.kind not in TAKES_BACK)
        every = [*self.choices, *undoing, *shelters, *filter(None, opposites)]
        if self.notification.contact_id:
            every.append(Choice(Kind.NEED_HELP))
        return next((choice for choice in every if choice.value == value), None)

    @cached_property
    def holding(self) -> list[PartnerReport]:
        return still_holding(self.said)

    @property
    def standing(self) -> list[tuple[PartnerReport, Choice | None]]:
        """Each report that holds, with the way to take it back."""
        return [(report, _opposite(report)) for report in self.holding]

    @property
    def taps(self) -> list[Choice]:
        """The buttons for what is not yet said, other than the shelter and the call for help."""
        said = {
            (report.kind, report.zone_id)
            for report in self.holding
            if report.kind not in _FOR_EACH_MESSAGE or report.notification_id == self.notification.pk
        }
        shown_elsewhere = {undo for _report, undo in self.standing}
        return [
            choice
            for choice in self.choices
            if choice.kind not in (Kind.SHELTER_OPEN, Kind.NEED_HELP)
            and (choice.kind, choice.zone and choice.zone.pk) not in said
            and choice not in shown_elsewhere
        ]

    @property
    def has_shelter(self) -> bool:
        return Choice(Kind.SHELTER_OPEN) in self.choices

    @property
    def last_shelter(self) -> str:
        """The zone's id, so that a new count replaces the last one unless they choose otherwise."""
        return next((str(report.zone_id or "") for report in self.holding if report.kind == Kind.SHELTER_OPEN), "")

    @property
    def call_for_help(self) -> PartnerReport | None:
        return next((report for report in self.holding if report.kind == Kind.NEED_HELP), None)


def offer_for(notification: Notification) -> Offer:
    """Staff and test phones are offered nothing, and nor is anyone in a suspended drill. All can still send a note."""
    contact, release = notification.contact, notification.release
    if contact is None or (release.is_rehearsal and rehearsals_held()):
        return Offer(notification)
    offer = Offer(notification, list(from_same_sender(notification).exclude(kind=Kind.NOTE)))
    if release.mode != Mode.TEST and ABOUT_REHEARSAL not in release.payload:
        _add_their_work(offer, contact)
    offer.choices.append(Choice(Kind.NEED_HELP))
    return offer


def _add_their_work(offer: Offer, contact: Contact) -> None:
    order = _order_behind(offer.notification)
    goes_on = order.release.urgent and order.own_purpose not in _ENDINGS
    must_act = goes_on and order.release.asks == Asks.ACTION
    if order.attachment in (Attachment.D, Attachment.E):
        offer.choices.append(Choice(Kind.ON_AIR))
    elif order.attachment == Attachment.C:
        if must_act and order.own_purpose != _STEP_DOWN:
            offer.choices += [Choice(Kind.SIREN_SOUNDED), Choice(Kind.SIREN_FAILED)]
    else:
        own = list(contact.zones.defer("outline"))
        zones = own or list(VulnerableArea.objects.defer("outline"))
        if must_act and (own or order.role != ContactRole.COAST_GUARD):
            offer.choices += [Choice(Kind.ZONE_CLEARED, zone) for zone in _to_clear(order, zones, is_tied=bool(own))]
        # People stay in a shelter after the all clear, and their number goes on changing.
        is_open = any(report.kind == Kind.SHELTER_OPEN for report in offer.holding)
        if is_open or (goes_on and order.release.asks != Asks.NOTHING and order.role in _RUN_SHELTERS):
            offer.choices.append(Choice(Kind.SHELTER_OPEN))
            offer.shelter_zones = zones if len(zones) > 1 else []


def _order_behind(notification: Notification) -> Notification:
    """An update, or a message in the officer's own words, leaves the partner acting on the order before it."""
    orders = Notification.objects.select_related("release").filter(
        contact=notification.contact_id, release__topic=notification.release.topic, release__supersedes=True
    )
    return notification if notification.release.supersedes else orders.last() or notification


def _to_clear(order: Notification, zones: list[VulnerableArea], *, is_tied: bool) -> list[VulnerableArea | None]:
    """None stands for the partner's own area, where the order covers no listed zone."""
    answers = signals.find_zones_to_clear.send(None, topic=order.release.topic)
    named = next((ids for _receiver, ids in answers if ids), None)
    under_order: list[VulnerableArea | None] = [zone for zone in zones if named is None or zone.pk in named]
    return under_order or ([] if is_tied else [None])


def _opposite(report: PartnerReport) -> Choice | None:
    if report.kind in (Kind.SIREN_SOUNDED, Kind.SIREN_FAILED):
        return Choice(Kind.SIREN_SOUNDED if report.is_trouble else Kind.SIREN_FAILED, report.zone)
    if report.zone_name and report.zone is None:  # the zone has been removed
        return None
    return Choice(_TAKEN_BACK_BY[Kind(report.kind)], None if report.is_trouble else report.zone)

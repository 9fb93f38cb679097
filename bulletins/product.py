"""Which product a text is: whose, of what kind, and whether it is real."""

from collections.abc import Sequence
from itertools import islice

from bulletins import phrases
from bulletins.forecast import said
from bulletins.framing import HEAD_CHARS, Frame
from bulletins.model import Arrival, Earthquake, Forecast, Kind, Mode, Series
from bulletins.places import terms

ADDRESS_CHARS, MAX_ADDRESSES = 300, 50


def series_of_heading(heading: str | None) -> Series | None:
    return phrases.HEADINGS.get(heading) or phrases.HEADINGS.get(heading[:4]) if heading else None


def is_product(frame: Frame) -> bool:
    return bool(series_of_heading(frame.heading) or phrases.PRODUCT.search(frame.text))


def marked_as_test(frame: Frame) -> bool:
    return any(said(phrases.TEST_MARK, frame.text, unless=phrases.NOT_A_TEST))


def mode_of(frame: Frame, earthquake: Earthquake | None) -> Mode:
    if not marked_as_test(frame):
        return Mode.LIVE
    return Mode.EXERCISE if earthquake else Mode.TEST


def series_of(frame: Frame, mode: Mode, forecast: Forecast, arrivals: Sequence[Arrival]) -> Series:
    """By the heading, or by the product's own statement of whom it serves."""
    text, by_heading = frame.text, series_of_heading(frame.heading)
    if by_heading in (Series.CARIBBEAN, Series.PUERTO_RICO):
        return by_heading
    if frame.heading and frame.heading.startswith(phrases.ATLANTIC_HEADING):
        addresses = _addresses(text)
        # Until 2016 these alerts served Puerto Rico, so one that names no other recognisable coast may be for it.
        may_be_theirs = (
            frame.heading in phrases.ATLANTIC_ALERT_HEADINGS
            and bool(frame.dateline or forecast.whole)
            and not any(phrases.OTHER_ADDRESSEES.search(address) for address in addresses)
        )
        listed = any(arrival.territory in phrases.PUERTO_RICO_TERRITORIES for arrival in arrivals)
        theirs = mode is Mode.TEST or may_be_theirs or listed or _names_puerto_rico(addresses)
        return Series.PUERTO_RICO if theirs else Series.OTHER_COASTS
    caribbean, elsewhere = phrases.SERVES_CARIBBEAN.search(text), phrases.SERVES_OTHER_COASTS.search(text)
    if caribbean and not elsewhere:  # even under another ocean's heading, which may be a one-letter error
        return Series.CARIBBEAN
    if by_heading:
        return by_heading
    addresses = _addresses(text)
    if phrases.SERVES_PUERTO_RICO.search(text) or _names_puerto_rico(addresses):
        named = {mention.territory for mention in forecast.mentions}
        named.update(arrival.territory for arrival in arrivals if arrival.territory)
        return Series.PUERTO_RICO if named <= phrases.PUERTO_RICO_TERRITORIES else Series.UNKNOWN
    if not caribbean and (elsewhere or any(phrases.OTHER_ADDRESSEES.search(address) for address in addresses)):
        return Series.OTHER_COASTS
    return Series.UNKNOWN


def _addresses(text: str) -> list[str]:
    """The words that follow "in effect for", "statement for" and the like."""
    addresses = []
    for opening in islice(phrases.ADDRESSED_TO.finditer(text), MAX_ADDRESSES):
        words = text[opening.end() : opening.end() + ADDRESS_CHARS]
        end = phrases.ADDRESS_ENDS.search(words)
        addresses.append(words[: end.start()] if end else words)
    return addresses


def _names_puerto_rico(addresses: list[str]) -> bool:
    codes = (code for address in addresses for term in terms(address) for code in term.codes or ())
    return not phrases.PUERTO_RICO_TERRITORIES.isdisjoint(codes)


def declares_threat(forecast: Forecast) -> bool:
    """Whether it lists threatened coasts, or has a watch, advisory or warning in effect."""
    return bool(forecast.alert) or any(mention.level for mention in forecast.mentions)


def says_passed(frame: Frame) -> bool:
    return any(said(phrases.THREAT_PASSED, frame.text))


def titled_statement(frame: Frame) -> bool:
    return bool(phrases.STATEMENT_TITLE.search(frame.text, 0, HEAD_CHARS))


def kind_of(frame: Frame, mode: Mode, forecast: Forecast) -> Kind:
    """Where the title and the text disagree, choose the kind that keeps the threat in force."""
    text = frame.text
    if mode is Mode.TEST:
        return Kind.TEST
    threat = declares_threat(forecast)
    expected = bool(phrases.HAZARD_EXPECTED.search(text))
    if phrases.FINAL_TITLE.search(text) and (not (threat or expected) or says_passed(frame)):
        return Kind.FINAL
    if threat:
        return Kind.THREAT
    statement = titled_statement(frame) and not phrases.THREAT_TITLE.search(text, 0, HEAD_CHARS)
    # A truncated copy may have lost a new alert that replaces the cancelled one.
    ended = any(said(phrases.CANCELLED, text)) or (not statement and not expected and says_passed(frame))
    if ended and forecast.whole:
        return Kind.FINAL
    if statement:
        return Kind.INFORMATION
    if expected or forecast.has_lists or phrases.THREAT_TITLE.search(text) or phrases.MESSAGE_TITLE.search(text):
        return Kind.THREAT
    if frame.heading:
        return Kind.INFORMATION if frame.heading in phrases.STATEMENT_HEADINGS else Kind.THREAT
    # With title and heading both lost, "no threat for other areas" must not pass for a statement of no threat.
    return Kind.THREAT if phrases.OTHER_AREAS.search(text) else Kind.INFORMATION

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client, TransactionTestCase
from django.utils import translation

from contacts.country import create_country
from contacts.languages import loaded
from contacts.models import Contact, Role, Staff
from hazard.travel import child
from logbook import guard
from publish import memory
from sop.console import readings

PASSWORD = "a long test password"


@pytest.fixture(autouse=True)
def _clean_slate(monkeypatch):
    """Django empties the tables after a transactional test, which the log's triggers would refuse."""
    empty_tables = TransactionTestCase._fixture_teardown

    def empty_log_too(self):
        with guard.lifted(connection):
            empty_tables(self)

    monkeypatch.setattr(TransactionTestCase, "_fixture_teardown", empty_log_too)
    monkeypatch.setattr(memory, "held", memory.Memory())
    monkeypatch.setattr(child, "TIMEOUT_SECONDS", 900)  # at the lowest priority, it waits behind the other tests
    cache.clear()
    loaded.follow("")
    readings._acknowledged.clear()  # an earlier test's may bear this one's stopped time
    translation.deactivate()  # a request leaves its language active on this thread


@pytest.fixture
def country(db):
    return create_country("BB")


def make_staff(username, role, **fields):
    person = Staff(username=username, role=role, **fields)
    person.set_password(PASSWORD)
    person.save()
    return person


@pytest.fixture
def officer(country):
    return make_staff("officer", Role.OFFICER, name="Duty officer", mobile="+12465550190")


@pytest.fixture
def director(country):
    return make_staff("director", Role.DIRECTOR, name="Director", mobile="+12465550191")


@pytest.fixture
def observer(country):
    return make_staff("observer", Role.OBSERVER, name="Observer")


@pytest.fixture
def signed_in():
    """signed_in(person) is a client with that person's session."""

    def sign_in(person):
        client = Client()
        client.force_login(person)
        return client

    return sign_in


@pytest.fixture
def partners(country):
    """One partner of each kind, by a short name."""
    rows = {
        "dmo": ("A", "Emergency Management", "dmo"),
        "police": ("A", "Police Force", "police"),
        "fire": ("A", "Fire Service", "fire"),
        "defence": ("A", "Defence Force", "defence"),
        "coast_guard": ("A", "Coast Guard", "coast_guard"),
        "siren": ("C", "Harbour siren", ""),
        "radio": ("D", "National radio", ""),
        "cell": ("E", "Mobile network", ""),
    }
    return {
        key: Contact.objects.create(
            attachment=attachment, organisation=organisation, role=role, mobile=f"+124655501{index:02}"
        )
        for index, (key, (attachment, organisation, role)) in enumerate(rows.items())
    }


@pytest.fixture
def pdfs_as_html(monkeypatch):
    """For a walk over every page. A PDF takes seconds, and holds the same words as its HTML."""
    for module in ("adaptation.manual_pages", "reports.document", "reports.situation.editions", "publish.poster.page"):
        monkeypatch.setattr(f"{module}.render_pdf", lambda html, stylesheets, **_: b"%PDF" + html.encode())


@pytest.fixture
def push_service(settings):
    """A running push service whose subscriptions TWFP accepts. It does not switch push on."""
    from tests.support.push_service import PushService  # here, because aiohttp is slow to import

    with PushService() as service:
        settings.TWFP_PUSH_ORIGINS = [service.url]
        yield service

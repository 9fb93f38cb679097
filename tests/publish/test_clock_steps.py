"""The server's clock is set back by an hour in the middle of an event."""

from datetime import timedelta

import pytest
from django.utils import timezone

from publish import cap
from tests.publish.helpers import decided, published, status_page, warned
from tests.sop.helpers import NOW, arrive

pytestmark = pytest.mark.usefixtures("partners")
HOUR = timedelta(hours=1)


@pytest.fixture
def ended(time_machine, director):
    time_machine.move_to(NOW, tick=False)
    event = warned(director)
    decided(event, "all_clear", director)
    time_machine.shift(-HOUR)
    return event


def test_a_new_alert_does_not_sort_before_the_all_clear_and_takes_effect_at_once(ended, director):
    decided(ended, "evacuate_all", director)
    _alert, all_clear, again = published()
    assert (again["sent"], again["effective"]) == (all_clear["sent"], cap.moment(timezone.now()))


def test_a_newer_threat_takes_the_all_clear_down(ended):
    assert "All clear" in status_page()
    arrive("distant")
    assert "All clear" not in status_page()

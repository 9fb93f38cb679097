import pytest

from tests.support.installation import Installation
from tests.support.post_services import PNG, TOKEN
from tests.support.processes import wait_for

RESULTS = "SELECT action FROM logbook_entry WHERE action LIKE 'post.%'"
LIST_AND_SAY = """
from contacts.models import Staff
from publish.models import PostChannel
from sop.telling.announcements import Addressees, announce
for name, address in {addresses!r}.items():
    PostChannel.objects.create(name=name, address=address, language="en", is_on=True)
announce("The rumour is false.", Addressees(public=True), by=Staff.objects.get(), key="one", event=None, urgent=False)
"""


@pytest.mark.slow
def test_a_running_server_posts_and_keeps_a_refused_token_out_of_its_log(ntfy, mastodon, tmp_path):
    mastodon.fault = 401
    with Installation(tmp_path) as installation:
        installation.setup()
        installation.serve()
        installation.shell(LIST_AND_SAY.format(addresses={"ntfy": ntfy.address, "Mastodon": mastodon.address}))
        wait_for(lambda: sorted(installation.sql(RESULTS)) == [("post.delayed",), ("post.sent",)])
        assert "The rumour is false." in ntfy.shown[0].text and ntfy.shown[0].picture.startswith(PNG)
        assert TOKEN not in installation.logs()

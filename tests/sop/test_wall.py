"""The wall display: the console's picture, with no controls."""

import re

import pytest

from sop.console.wall import without_controls
from tests.sop.helpers import confirm
from tests.sop.messages import send, threat

CONTROL = re.compile(r"<(?:a|button|form|details|select|textarea)\b")


@pytest.mark.parametrize(
    ("html", "left"),
    [
        ('<p>See <a href="/x">this</a></p>', "<p>See <span>this</span></p>"),
        ('<p>A<a class="button small" href="/x"><b>B</b></a>C</p>', "<p>AC</p>"),
        ('<div class="control"><div>A<br><input name="x"></div>B</div>C', "C"),
        ('<input name="x">A<br>B', "A<br>B"),
        ('<svg viewBox="0 0 1 1"><path d="M0 0"/></svg>', '<svg viewBox="0 0 1 1"><path d="M0 0"/></svg>'),
        ("<p>&lt;button&gt; &amp;amp;</p>", "<p>&lt;button&gt; &amp;amp;</p>"),
    ],
)
def test_controls_go_and_all_else_stays(html, left):
    assert without_controls(html) == left


@pytest.mark.usefixtures("desk")
def test_a_wall_and_a_desk_of_one_officer_do_not_share_what_is_drawn(signed_in, officer, clock):
    client = signed_in(officer)
    for _stage in ("idle", "warning"):
        assert CONTROL.search(client.get("/live/?showing=top").text)
        assert not CONTROL.search(wall := client.get("/live/?showing=top&wall=1").text)
        confirm(send(threat(2)), "evacuate_all", officer, reason="Again")
        clock.shift(3)
    assert "Tsunami warning" in wall and "0 of 8 acknowledged" in wall


@pytest.mark.usefixtures("desk")
def test_it_needs_an_account_of_any_role(client, signed_in, observer):
    assert client.get("/wall/").status_code == 302
    assert "No event is open" in signed_in(observer).get("/wall/").text

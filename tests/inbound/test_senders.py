from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inbound.models import Route
from inbound.sources.senders import doubt, envelope_of
from tests.inbound.helpers import PASSED, RECEIVED, SENDER, STAMPED, mail

OURS = "Authentication-Results: mx.office.example; "


def why(above=STAMPED, sender=SENDER, **changes):
    route = Route(**{"senders": SENDER, "checked_by": "mx.office.example"} | changes)
    return doubt(route, envelope_of(mail("text", above=above, sender=sender), route.own_received))


@pytest.mark.parametrize(
    "result",
    [
        "dmarc=pass (p=REJECT sp=REJECT) header.from=centre.example",
        'dkim=pass (2048-bit key; unprotected) header.d=centre.example header.b="a+b/c="',
        "dkim=fail header.d=list.example;\r\n\tdkim=pass header.i=@centre.example header.s=one",
        "spf=pass (sender permitted) smtp.mailfrom=bounce@centre.example; dmarc=none",
        'DKIM=PASS header.d="Centre.Example"',
    ],
)
def test_a_pass_for_the_senders_domain_is_trusted(result):
    assert why([OURS + result, RECEIVED]) == ""


@pytest.mark.parametrize(
    "result",
    [
        "none",
        "dkim=pass header.d=stranger.example",
        "dkim=pass header.d=tre.example",
        "dkim=pass header.d=example",
        "dkim=pass header.d=centre.example.stranger.example",
        "dkim=pass header.d=stranger.example header.i=@centre.example",
        "spf=pass smtp.mailfrom=centre.example@stranger.example",
        "spf=pass smtp.helo=centre.example",
        "spf=pass smtp.mailfrom=centre.example; dmarc=fail header.from=centre.example",
        "dkim=passable header.d=centre.example",
        "spf=fail (for x; dkim=pass header.d=centre.example )",
        "spf=fail (for x\\); dkim=pass header.d=centre.example )",
        'spf=none smtp.mailfrom="x; dkim=pass header.d=centre.example "@stranger.example',
        'spf=none smtp.mailfrom="x\\"; dkim=pass header.d=centre.example "@stranger.example',
        "arc=pass (i=1 dkim=pass header.d=centre.example)",
    ],
)
def test_anything_less_is_not(result):
    assert "could not authenticate" in why([OURS + result, RECEIVED])


@pytest.mark.parametrize(
    ("above", "cause"),
    [
        ([RECEIVED], "no result"),
        ([OURS + "dkim=none", RECEIVED, *STAMPED], "could not authenticate"),
        ([OURS + "dkim=none", OURS + "spf=none", RECEIVED, *STAMPED], "could not authenticate"),
        ([RECEIVED, *STAMPED], "may be forged"),
        ([f"Authentication-Results: {PASSED.replace('office', 'stranger')}", *STAMPED], "no result"),
        ([f"ARC-Authentication-Results: {PASSED}", RECEIVED], "no result"),
    ],
)
def test_a_result_that_the_sender_wrote_does_not_count(above, cause):
    assert cause in why(above)


def test_a_server_that_writes_its_result_below_a_received_line():
    assert why([RECEIVED, *STAMPED], own_hops=1) == ""
    assert "may be forged" in why([RECEIVED, RECEIVED, *STAMPED], own_hops=1)


NONE, SIGNED = OURS + "spf=none", OURS + "dkim=pass header.d=centre.example"


@pytest.mark.parametrize("results", list(permutations([NONE, SIGNED, OURS + "dmarc=none"])))
def test_our_server_may_write_a_header_for_each_check(results):
    assert why([*results, RECEIVED]) == ""
    assert why([RECEIVED, *results, RECEIVED], own_hops=1, own_received=2) == ""
    assert why([results[0], RECEIVED, *results[1:], RECEIVED], own_received=2) == ""


@pytest.mark.parametrize(
    ("above", "settings"),
    [
        ([SIGNED, OURS + "dmarc=fail header.from=centre.example", RECEIVED], {}),
        ([NONE, SIGNED.replace("office", "stranger"), RECEIVED], {}),
        ([NONE, SIGNED], {}),
        ([RECEIVED, NONE, SIGNED, RECEIVED], {"own_hops": 1}),  # the sender wrote the last two
        ([RECEIVED, NONE, RECEIVED, SIGNED, RECEIVED], {"own_hops": 2, "own_received": 2}),
    ],
)
def test_a_further_header_vouches_only_from_above_our_own_received_line(above, settings):
    assert "could not authenticate" in why(above, **settings)


def test_a_result_with_no_name_counts_only_if_our_server_writes_them_so():
    unnamed = "Authentication-Results: spf=pass smtp.mailfrom=centre.example; dkim=none"
    assert why([unnamed, RECEIVED], checked_by="no-name") == ""
    assert "no result" in why([unnamed, RECEIVED])
    assert "may be forged" in why([RECEIVED, unnamed], checked_by="no-name")
    assert "could not" in why([unnamed.replace("pass", "fail"), RECEIVED, unnamed], checked_by="no-name")


@pytest.mark.parametrize("sender", [f"PTWC <{SENDER}>", f'"Centre, The" <{SENDER.upper()}>', f"{SENDER} (PTWC)"])
def test_the_senders_name_does_not_matter(sender):
    assert why(sender=sender) == why(sender=sender, senders="@centre.example") == ""


@pytest.mark.parametrize(
    "sender",
    [
        "other@centre.example",
        f'"{SENDER}" <a@stranger.example>',
        f"a@stranger.example, {SENDER}",
        f"a@stranger.example <{SENDER}>",
        f"{SENDER}\r\nFrom: a@stranger.example",
        "",
    ],
)
def test_only_one_plain_allowed_sender_counts(sender):
    assert "not among" in why(sender=sender)


def test_nothing_is_trusted_until_our_server_is_named():
    assert "not set" in why(["Authentication-Results: ; dmarc=pass header.from=centre.example"], checked_by="")


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.binary(max_size=200), st.sampled_from([b"From: ", b"Subject: =?", b"Authentication-Results: "]))
def test_no_header_breaks_the_reading(noise, start):
    assert not envelope_of(start + noise).authenticated

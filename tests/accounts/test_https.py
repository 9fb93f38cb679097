"""A real server whose public address is HTTPS. The tests send the headers that its proxy would."""

import re
from http.cookies import SimpleCookie

import pytest
import requests

from tests.support.installation import PASSWORD, Installation
from tests.support.processes import MissingProgram
from tests.support.services import Redis

pytestmark = pytest.mark.slow

PUBLIC = "https://twfp.localhost"
PROXIED = {"Host": "twfp.localhost", "X-Forwarded-Proto": "https", "X-Forwarded-For": "203.0.113.9, 192.0.2.7"}


@pytest.fixture(scope="module")
def https():
    """With a broker, `serve` runs no worker, so nothing tries the public address."""
    try:
        with Redis() as broker:
            yield {"TWFP_PUBLIC_URL": PUBLIC, "REDIS_URL": broker.url}
    except MissingProgram as error:
        pytest.skip(str(error))


@pytest.fixture(scope="module")
def site(tmp_path_factory, https):
    with Installation(tmp_path_factory.mktemp("https"), **https) as installation:
        installation.setup()
        installation.serve()
        yield installation


def get(site, path, headers):
    return requests.get(site.url + path, headers=headers, allow_redirects=False)


def sign_in(site, headers):
    page = get(site, "/sign-in/", headers)
    token = re.search(r'csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
    return requests.post(
        f"{site.url}/sign-in/",
        {"username": "director", "password": PASSWORD, "csrfmiddlewaretoken": token},
        headers=headers | {"Cookie": f"csrftoken={page.cookies['csrftoken']}"},
        allow_redirects=False,
    )


def secure_flags(response):
    cookies = [SimpleCookie(line) for line in response.raw.headers.getlist("Set-Cookie")]
    return {name: bool(morsel["secure"]) for cookie in cookies for name, morsel in cookie.items()}


def test_the_deployment_check_is_clean(site):
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout


def test_behind_the_proxy_cookies_are_secure_and_the_callers_address_is_logged(site):
    response = sign_in(site, PROXIED | {"Referer": f"{PUBLIC}/"})
    assert response.status_code == 302
    assert secure_flags(response) == {"csrftoken": True, "sessionid": True, "sessionid_known": True}
    assert "max-age=31536000" in response.headers["Strict-Transport-Security"]
    last = "from logbook.models import Entry; result = Entry.objects.last().detail['address']"
    assert site.shell(last) == "192.0.2.7"  # what the proxy saw, and not what the caller claimed


def test_a_console_on_the_server_itself_works_over_plain_http(site):
    response = sign_in(site, {"Origin": site.url})
    assert response.status_code == 302
    assert set(secure_flags(response).values()) == {False}
    assert "Strict-Transport-Security" not in response.headers
    assert requests.get(f"{site.url}/account/", cookies=response.cookies, allow_redirects=False).status_code == 200


def test_plain_http_to_the_public_name_is_sent_to_https(site):
    response = get(site, "/sign-in/", {"Host": "twfp.localhost"})
    assert (response.status_code, response.headers["Location"]) == (301, f"{PUBLIC}/sign-in/")


@pytest.mark.parametrize(
    "path", ["/healthz", "/a/unknownunknown12", "/twilio/key/1", "/gateway/reply/unknownunknown12"]
)
def test_health_links_and_callbacks_are_never_redirected(site, path):
    assert not get(site, path, {"Host": "twfp.localhost"}).is_redirect
    assert "unknownunknown12" not in site.logs()


def test_only_the_named_proxy_is_believed(tmp_path, https):
    with Installation(tmp_path, TWFP_TRUSTED_PROXY="192.0.2.1", **https) as installation:
        installation.serve()
        assert get(installation, "/sign-in/", PROXIED).status_code == 301


def test_a_body_of_unstated_length_is_limited_too(site):
    chunks = (b"x" * 100_000 for _ in range(3))
    assert requests.post(f"{site.url}/sign-in/", data=chunks).status_code == 413

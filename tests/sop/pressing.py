"""Working the console as a hurried officer does: by its largest button, and by what each form has ticked."""

from lxml import html


def shown(response):
    return " ".join(html.fromstring(response.text).text_content().split())


def fields_of(page):
    """What the page's confirmation would post as it stands."""
    (form,) = html.fromstring(page.text).xpath("//main//form[@method='post'][.//button]")[:1]
    fields = {}
    for name, value in form.form_values():
        fields.setdefault(name, []).append(value)
    return fields


def largest(client, event):
    """The largest button's label, its address and whether it posts; or None for an instruction or the call list."""
    page = html.fromstring(client.get(event.get_absolute_url()).text)
    for button in page.xpath("//*[@class='next']/*[contains(@class, 'large') and not(contains(@href, '/calls/'))]"):
        return button.text_content().strip(), button.get("formaction") or button.get("href"), button.tag == "button"
    return None


def press(client, event, **typed):
    """Press it and confirm, and give its label. A reason is typed only where the page demands one."""
    if not (found := largest(client, event)):
        return None
    label, address, posts = found
    if posts:
        client.post(address)
    else:
        fields = fields_of(client.get(address)) | typed
        if "classify" in address:
            fields.setdefault("reading", "not_ours")
        if client.post(address, fields).status_code == 200:
            assert client.post(address, fields | {"reason": "Judged so"}).status_code == 302, label
    event.refresh_from_db()
    return label

"""A form as a browser holds it: opened now, and posted at any later time."""

from lxml import html


class OpenForm:
    def __init__(self, client, address, page=None):
        self.client, self.address, self.page = client, address, page or client.get(address)
        forms = html.fromstring(self.page.text).xpath("//main//form[@method='post'][not(@action)][not(@hidden)]")
        self.fields = {}
        for name, value in max(forms, key=lambda form: len(form.inputs)).form_values():
            self.fields.setdefault(name, []).append(value.removeprefix("\n"))  # as a browser does in a text area

    def __getitem__(self, name):
        return self.fields.get(name, [""])[0]

    def post(self, **changes):
        """A change to None unticks a box."""
        data = {name: value for name, value in (self.fields | changes).items() if value is not None}
        return self.client.post(self.address, data)

    def save(self, **changes):
        response = self.post(**changes)
        assert response.status_code == 302, response.context["form"].errors
        return response

    def refused(self, **changes):
        """The form as it comes back."""
        response = self.post(**changes)
        assert response.status_code in (200, 400)
        return OpenForm(self.client, self.address, response)

    @property
    def errors(self):
        return self.page.context["form"].errors

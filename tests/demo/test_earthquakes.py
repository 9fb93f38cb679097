from sop.models import Event
from tests.demo.test_pages import exchange, visitor  # noqa: F401


def test_the_demo_lists_made_up_earthquakes_and_plays_a_small_one_and_a_great_one(visitor):  # noqa: F811
    idle = visitor.get("/").text
    assert idle.count("Made up") == 4 and "usgs.gov" not in idle and "probably felt here" not in idle
    assert "Check the statement" in visitor.post("/demo/earthquake/", {"sample": "small"}, follow=True).text
    page = visitor.post("/demo/earthquake/", {"sample": "large"}, follow=True).text
    assert "Not known yet whether Barbados is threatened" in page and "Made up" in page
    visitor.post("/demo/send/", {"sample": "first"})
    assert Event.objects.get().threat == "threatened"
    assert visitor.post("/demo/earthquake/", {"sample": "other"}).status_code == 404

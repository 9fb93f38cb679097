from django.urls import include, path

from hazard.views import feeds

app_name = "hazard"
urlpatterns = [
    path("", include("hazard.maps.urls")),
    path("feeds/", feeds.overview, name="feeds"),
    path("feeds/<slug:service>/", feeds.change, name="feed"),
]

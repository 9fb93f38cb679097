from django.urls import include, path

from hazard.views import feeds, travel_times

app_name = "hazard"
urlpatterns = [
    path("travel-times/", travel_times.overview, name="travel_times"),
    path("", include("hazard.maps.urls")),
    path("feeds/", feeds.overview, name="feeds"),
    path("feeds/<slug:service>/", feeds.change, name="feed"),
]

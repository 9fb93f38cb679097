from django.urls import include, path

from hazard.views import earthquakes, feeds, sources, travel_times

app_name = "hazard"
urlpatterns = [
    path("travel-times/", travel_times.overview, name="travel_times"),
    path("", include("hazard.maps.urls")),
    path("earthquakes/", earthquakes.overview, name="earthquakes"),
    path("earthquakes/<int:pk>/statement/", earthquakes.statement, name="statement"),
    path("events/<int:pk>/source/", sources.change, name="source"),
    path("feeds/", feeds.overview, name="feeds"),
    path("feeds/<slug:service>/", feeds.change, name="feed"),
]

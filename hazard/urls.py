from django.urls import include, path

from hazard.views import earthquakes, feeds, gauges, sources, travel_times

app_name = "hazard"
urlpatterns = [
    path("travel-times/", travel_times.overview, name="travel_times"),
    path("", include("hazard.maps.urls")),
    path("earthquakes/", earthquakes.overview, name="earthquakes"),
    path("earthquakes/<int:pk>/statement/", earthquakes.statement, name="statement"),
    path("events/<int:pk>/source/", sources.change, name="source"),
    path("feeds/", feeds.overview, name="feeds"),
    path("feeds/<slug:service>/", feeds.change, name="feed"),
    path("gauges/", gauges.overview, name="gauges"),
    path("gauges/stations/", gauges.station_list, name="stations"),
    path("gauges/stations/add/", gauges.add_station, name="add_station"),
    path("gauges/stations/change/", gauges.change_station, name="change_station"),
    path("gauges/sighting/", gauges.enter_sighting, name="sighting"),
    path("events/<int:pk>/sighting/", gauges.enter_sighting, name="sighting"),
    path("gauges/sightings/<int:pk>/withdraw/", gauges.withdraw_sighting, name="withdraw_sighting"),
]

from django.urls import path

from hazard.views import backdrop, drawing, maps, placing, shores

urlpatterns = [
    path("map/", maps.page, name="map"),
    path("map/tables/", maps.tables, name="map_tables"),
    path("events/<int:pk>/map/", maps.page, name="event_map"),
    path("events/<int:pk>/map/tables/", maps.tables, name="event_map_tables"),
    path("map/layers.json", maps.layers, name="map_layers"),
    path("map/shores/<int:level>/<int:column>/<int:row>.json", shores.shore, name="shore"),
    path("map/kmz/<int:pk>.webp", maps.kmz_picture, name="kmz_picture"),
    path("map/backdrop.webp", backdrop.picture, name="backdrop_picture"),
    path("set-up/map/", backdrop.change, name="backdrop"),
    path("directory/areas/draw/", drawing.draw, name="draw_new"),
    path("directory/areas/<int:pk>/draw/", drawing.draw, name="draw"),
    path("directory/areas/<int:zone>/places/new/", placing.place, name="add_place"),
    path("directory/areas/<int:zone>/places/<int:pk>/", placing.place, name="edit_place"),
]

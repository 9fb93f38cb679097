from django.urls import path

from hazard.views import shores

urlpatterns = [
    path("map/shores/<int:level>/<int:column>/<int:row>.json", shores.shore, name="shore"),
]

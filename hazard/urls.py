from django.urls import path

from hazard.views import feeds

app_name = "hazard"
urlpatterns = [
    path("feeds/", feeds.overview, name="feeds"),
    path("feeds/<slug:service>/", feeds.change, name="feed"),
]

import re

from django.urls import path, re_path

from publish import views
from publish.files import FILES
from publish.models import CapStatus
from publish.poster import views as poster

_ACTUAL, _EXERCISE = {"cap_status": CapStatus.ACTUAL.value}, {"cap_status": CapStatus.EXERCISE.value}
_IN_LANGUAGE = r"^status/(?P<language>[a-z]{2,3}(?:-[a-z0-9]+)*)/"

app_name = "publish"
urlpatterns = [
    path("status/", views.status, name="status"),
    path("status/now.json", views.now, name="now"),
    path("status/style.css", views.style, name="style"),
    path("status/age.js", views.script, name="script"),
    *(path(f"status/{file.path}", views.optional_file, {"file": file}, name=file.name) for file in FILES),
    *(
        re_path(f"{_IN_LANGUAGE}{re.escape(file.path)}$", views.optional_file, {"file": file}, name=f"{file.name}_in")
        for file in FILES
        if file.in_each_language
    ),
    re_path(f"{_IN_LANGUAGE}$", views.status, name="status_in"),
    path("directory/areas/<int:pk>/poster/", poster.choose, name="poster"),
    path("directory/areas/<int:pk>/poster.pdf", poster.pdf, name="poster_pdf"),
    path("cap/feed.xml", views.feed, _ACTUAL, name="feed"),
    path("cap/messages/<slug:identifier>.xml", views.message, _ACTUAL, name="message"),
    path("cap/exercises/feed.xml", views.feed, _EXERCISE, name="exercise_feed"),
    path("cap/exercises/messages/<slug:identifier>.xml", views.message, _EXERCISE, name="exercise_message"),
]

from django.urls import path, re_path

from publish import views
from publish.files import FILES
from publish.models import CapStatus
from publish.poster import views as poster
from publish.push import urls as push

_ACTUAL, _EXERCISE = {"cap_status": CapStatus.ACTUAL.value}, {"cap_status": CapStatus.EXERCISE.value}
_LANGUAGE = "(?P<language>[a-z]{2,3}(?:-[a-z0-9]+)*)"
_IN_LANGUAGE, _STATEMENT = f"^status/{_LANGUAGE}/", "^status/s/(?P<slug>[-a-z0-9]+)/"

app_name = "publish"
urlpatterns = [
    path("status/", views.status, name="status"),
    path("status/now.json", views.now, name="now"),
    path("status/style.css", views.style, name="style"),
    path("status/age.js", views.script, name="script"),
    *push.urlpatterns,
    *(re_path(f"^status/{file.pattern}", views.optional_file, {"file": file}, name=file.name) for file in FILES),
    *(
        re_path(f"{_IN_LANGUAGE}{file.pattern}", views.optional_file, {"file": file}, name=f"{file.name}_in")
        for file in FILES
        if file.in_each_language
    ),
    re_path(r"^status/(?P<language>[a-z]{2})/$", views.status, name="status_in"),  # as release 1.0.0 has it
    re_path(f"{_IN_LANGUAGE}$", views.status, name="status_in"),
    path("directory/areas/<int:pk>/poster/", poster.choose, name="poster"),
    path("directory/areas/<int:pk>/poster.pdf", poster.pdf, name="poster_pdf"),
    re_path(f"{_STATEMENT}$", views.statement, name="statement"),
    re_path(f"{_STATEMENT}{_LANGUAGE}/$", views.statement, name="statement_in"),
    re_path(rf"{_STATEMENT}card\.png$", views.card, name="card"),
    re_path(rf"{_STATEMENT}{_LANGUAGE}/card\.png$", views.card, name="card_in"),
    path("cap/feed.xml", views.feed, _ACTUAL, name="feed"),
    path("cap/messages/<slug:identifier>.xml", views.message, _ACTUAL, name="message"),
    path("cap/exercises/feed.xml", views.feed, _EXERCISE, name="exercise_feed"),
    path("cap/exercises/messages/<slug:identifier>.xml", views.message, _EXERCISE, name="exercise_message"),
]

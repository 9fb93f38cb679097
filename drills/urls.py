from django.urls import path

from bulletins.model import Mode
from drills.views import calendar, control, drill, subscription

app_name = "drills"
urlpatterns = [
    path("drills/calendar/", calendar.calendar, name="calendar"),
    path("drills/calendar.ics", calendar.export, name="export"),
    path("drills/subscribe/", subscription.page, name="subscribe"),
    path("drills/feed/<slug:token>.ics", subscription.feed, name="feed"),
    path("drills/accept/", calendar.accept, name="accept"),
    path("drills/add/", calendar.add, name="add"),
    path("drills/add-exercise/", calendar.add, {"mode": Mode.EXERCISE}, name="add_exercise"),
    path("drills/from-the-map/", calendar.add, {"mode": Mode.EXERCISE, "own": True}, name="add_from_the_map"),
    path("drills/practice/", control.practice, name="practice"),
    path("drills/<uuid:uid>/", drill.page, name="drill"),
    path("drills/<uuid:uid>/change/", calendar.change, name="change"),
    path("drills/<uuid:uid>/cancel/", calendar.cancel, name="cancel"),
    path("drills/<uuid:uid>/again/", calendar.again, name="again"),
    path("drills/<uuid:uid>/figures/", drill.figures, name="figures"),
    path("drills/<uuid:uid>/upload/", drill.upload, name="upload"),
    path("drills/<uuid:uid>/inject/", drill.inject, name="inject"),
    path("drills/<uuid:uid>/cues/<int:pk>/", drill.preview, name="cue"),
    path("drills/<uuid:uid>/cues/<int:pk>/remove/", drill.remove_cue, name="remove_cue"),
    path("drills/<uuid:uid>/press-release/", drill.press_release, name="press_release"),
    path("drills/<uuid:uid>/press-release.txt", drill.download_press_release, name="download_press_release"),
    path("drills/<uuid:uid>/start/", control.start, name="start"),
    path("drills/<uuid:uid>/pause/", control.pause, name="pause"),
    path("drills/<uuid:uid>/resume/", control.resume, name="resume"),
    path("drills/<uuid:uid>/next/<int:after>/", control.release_next, name="next"),
    path("drills/<uuid:uid>/pace/", control.pace, name="pace"),
    path("drills/<uuid:uid>/end/", control.end, name="end"),
    path("drills/<uuid:uid>/discard/", control.discard, name="discard"),
]

from django.urls import path

from sop.models import Action, Source
from sop.views import announcements, bulletins, console, decisions, timeline

app_name = "sop"
urlpatterns = [
    path("", console.console, name="console"),
    path("wall/", console.wall, name="wall"),
    path("live/", console.live, name="live"),
    path("events/", console.event_list, name="events"),
    path("events/felt/", bulletins.start, {"source": Source.FELT}, name="felt"),
    path("events/volcano/", bulletins.start, {"source": Source.VOLCANO}, name="volcano"),
    path("events/<int:pk>/", console.console, name="event"),
    path("events/<int:pk>/timeline/", timeline.whole, name="timeline"),
    path("events/<int:pk>/note/", timeline.note, name="note"),
    path("events/<int:pk>/take/", console.take, name="take"),
    path("events/<int:pk>/stop-countdown/", console.stop_countdown, name="stop_countdown"),
    path("events/<int:pk>/decide/", decisions.decide, name="decide"),
    path("events/<int:pk>/all-clear/", decisions.end_alert, {"action": Action.ALL_CLEAR}, name="all_clear"),
    path("events/<int:pk>/retract/", decisions.end_alert, {"action": Action.RETRACTION}, name="retract"),
    path("events/<int:pk>/cancel/", decisions.end_alert, {"action": Action.CANCEL}, name="cancel"),
    path("events/<int:pk>/consequence/", decisions.consequence, name="consequence"),
    path("events/<int:pk>/ask/", decisions.ask, name="ask"),
    path("events/<int:pk>/message/", announcements.write, name="announce"),
    path("events/<int:pk>/sop/", decisions.change_sop, name="change_sop"),
    path("events/<int:pk>/regroup/", bulletins.regroup, name="regroup"),
    path("events/<int:pk>/close/", decisions.close, name="close"),
    path("steps/<int:pk>/tick/", console.tick, name="tick"),
    path("steps/<int:pk>/skip/", console.tick, {"skip": True}, name="skip"),
    path("steps/<int:pk>/answer/", console.answer, name="answer"),
    path("messages/new/", announcements.write, name="announce_alone"),
    path("messages/<int:pk>/", announcements.sent, name="announcement"),
    path("messages/<int:pk>/take-down/", announcements.take_down, name="take_down"),
    path("bulletins/", bulletins.bulletin_list, name="bulletins"),
    path("bulletins/new/", bulletins.enter, name="enter"),
    path("bulletins/<int:pk>/", bulletins.bulletin_page, name="bulletin"),
    path("bulletins/<int:pk>/classify/", bulletins.classify, name="classify"),
    path("received/<int:pk>/", bulletins.download, name="download"),
]

from django.urls import path

from operations.views import hand_over, log, readiness

app_name = "operations"
urlpatterns = [
    path("hand-over/", hand_over.page, name="hand_over"),
    path("hand-over/note/", hand_over.note, name="hand_over_note"),
    path("hand-over/phone/", hand_over.phone, name="hand_over_phone"),
    path("log/", log.log, name="log"),
    path("log/export.csv", log.log_csv, name="log_csv"),
    path("readiness/", readiness.readiness, name="readiness"),
    path("set-up/reaching-people/", readiness.reaching, name="reaching"),
    path("readiness/monitor/", readiness.monitor, name="monitor"),
    path("readiness/proof/<slug:challenge>", readiness.proof, name="proof"),
]

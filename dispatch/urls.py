from django.urls import path

from dispatch.views import callbacks, calls, checks, desk, partner, push_alarms, reports, settings, whatsapp

app_name = "dispatch"
urlpatterns = [
    path("a/<slug:token>", partner.page, name="partner"),
    path("a/<slug:token>/alarms", push_alarms.partner, name="partner_alarms"),
    path("account/alarms/", push_alarms.own, name="own_alarms"),
    path("directory/<int:pk>/alarms/", push_alarms.turn_off, name="turn_off_alarms"),
    path("twilio/status/<int:delivery>/<int:attempt>", callbacks.status, name="status"),
    path("twilio/key/<int:delivery>", callbacks.key, name="key"),
    path("twilio/reply", callbacks.reply, name="reply"),
    path("gateway/reply/<slug:secret>", callbacks.gateway_reply, name="gateway_reply"),
    path("gateway/report/<slug:secret>/<int:delivery>/<int:attempt>", callbacks.gateway_report, name="gateway_report"),
    path("releases/<int:pk>/", desk.release, name="release"),
    path("notifications/<int:pk>/", desk.by_hand, name="by_hand"),
    path("notifications/<int:pk>/correct/", desk.correct, name="correct"),
    path("notifications/<int:pk>/report/", desk.take_report, name="take_report"),
    path("calls/<str:topic>/", calls.work, name="calls"),
    path("partner-reports/", reports.listing, name="reports"),
    path("partner-reports/seen/", reports.seen, name="reports_seen"),
    path("channels/", settings.channels, name="channels"),
    path("channels/ladder/", settings.ladder, name="ladder"),
    path("channels/test/", settings.test, name="test"),
    path("channels/account/", checks.check_account, name="check_account"),
    path("channels/weekly/", checks.weekly, name="weekly"),
    path("channels/weekly/<int:pk>/", checks.weekly_phone, name="weekly_phone"),
    path("channels/whatsapp/", whatsapp.overview, name="whatsapp"),
    path("channels/whatsapp/test/", whatsapp.test, name="whatsapp_test"),
    path("channels/whatsapp/make/", whatsapp.make_templates, name="whatsapp_make"),
    path("channels/whatsapp/check/", whatsapp.check_templates, name="whatsapp_check"),
    path("channels/whatsapp/templates/<slug:key>/", whatsapp.template, name="whatsapp_template"),
    path("channels/<slug:section>/", settings.channel, name="channel"),
]

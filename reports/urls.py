from django.urls import path

from reports.views import reading, situation, ticking, writing

app_name = "reports"
urlpatterns = [
    path("drills/", reading.dashboard, name="dashboard"),
    path("reports/<int:pk>/", reading.report, name="report"),
    path("reports/<int:pk>/report.pdf", reading.pdf, name="pdf"),
    path("reports/<int:pk>/log.csv", reading.log_csv, name="log"),
    path("reports/<int:pk>/record/", writing.record, name="record"),
    path("reports/<int:pk>/unanswered/", writing.written_report, name="unanswered"),
    path("reports/<int:pk>/responsibilities/", writing.checklist, name="responsibilities"),
    path("reports/<int:pk>/tasks/<slug:key>/tick/", ticking.tick, name="tick"),
    path("reports/<int:pk>/tasks/<slug:key>/untick/", ticking.tick, {"undo": True}, name="untick"),
    path("reports/<int:pk>/evaluation/", writing.evaluate, name="evaluate"),
    path("reports/<int:pk>/actions/add/", writing.add_improvement, name="add_improvement"),
    path("reports/<int:pk>/finalise/", writing.finalise, name="finalise"),
    path("reports/<int:pk>/e-mail/", writing.mail, name="mail"),
    path("reports/actions/<int:pk>/", writing.change_improvement, name="change_improvement"),
    path("reports/actions/<int:pk>/close/", writing.close_improvement, name="close_improvement"),
    path("reports/actions/<int:pk>/remove/", writing.remove_improvement, name="remove_improvement"),
    path("events/<int:pk>/situation/", situation.page, name="situation"),
    path("events/<int:pk>/situation.pdf", situation.pdf, name="situation_pdf"),
    path("events/<int:pk>/situation.txt", situation.text, name="situation_text"),
    path("events/<int:pk>/situation/<int:number>/", situation.page, name="situation"),
    path("events/<int:pk>/situation/<int:number>.pdf", situation.pdf, name="situation_pdf"),
    path("events/<int:pk>/situation/<int:number>.txt", situation.text, name="situation_text"),
    path("events/<int:pk>/situation/staff/", situation.staff_page, name="situation_staff"),
    path("events/<int:pk>/situation/staff.pdf", situation.staff_pdf, name="situation_staff_pdf"),
    path("events/<int:pk>/situation/issue/", situation.issue, name="situation_issue"),
    path("events/<int:pk>/situation/paragraph/", situation.paragraph, name="situation_paragraph"),
    path("events/<int:pk>/situation/e-mail/", situation.mail, name="situation_mail"),
    path("events/<int:pk>/situation/e-mail/list/", situation.recipients, name="situation_list"),
    path("events/<int:pk>/situation/e-mail/results/", situation.results, name="situation_results"),
]

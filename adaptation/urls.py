from django.urls import path

from adaptation.views import checks, guide, languages, manual, procedures, scripts

app_name = "adaptation"
urlpatterns = [
    path("set-up/", guide.overview, name="guide"),
    path("set-up/focal-point/", manual.focal_point, name="focal_point"),
    path("set-up/languages/", languages.overview, name="languages"),
    path("set-up/add-a-language/", languages.add, name="add_language"),
    path("set-up/languages/<slug:code>/", languages.detail, name="language"),
    path("set-up/languages/<slug:code>/change/", languages.change, name="change_language"),
    path("set-up/languages/<slug:code>/wording/<slug:part>/", languages.wording, name="wording"),
    path("set-up/languages/<slug:code>/check/", languages.check, name="check_language"),
    path("set-up/languages/<slug:code>/withdraw/", languages.withdraw, name="withdraw_language"),
    path("set-up/languages/<slug:code>/test/", languages.test, name="test_language"),
    path("directory/checks/", checks.overview, name="checks"),
    path("directory/checks/schedule/", checks.schedule, name="check_schedule"),
    path("directory/checks/<int:pk>/", checks.settle, name="settle_corrections"),
    path("directory/<int:pk>/ask/", checks.ask, name="ask_partner"),
    path("c/<slug:token>", checks.details, name="details"),
    path("directory/scripts/<slug:key>/<slug:language>/", scripts.edit, name="script"),
    path("directory/scripts/<slug:key>/<slug:language>/preview/", scripts.preview, name="script_preview"),
    path("manual/", manual.overview, name="manual"),
    path("manual/read/", manual.on_screen, name="manual_on_screen"),
    path("manual/manual.pdf", manual.pdf, name="manual_pdf"),
    path("manual/print/", manual.print_it, name="print_manual"),
    path("manual/procedures/", procedures.overview, name="procedures"),
    path("manual/procedures/recommendations/", procedures.recommendations, name="recommendations"),
    path("manual/procedures/versions/<int:number>/", procedures.go_back, name="restore_procedures"),
    path("manual/procedures/<slug:sop>/", procedures.steps, name="steps"),
    path("manual/procedures/<slug:sop>/new-step/", procedures.add_step, name="add_step"),
]

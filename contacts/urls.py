from django.urls import path

from contacts.views import areas, country, directory, groups, spreadsheets, staff

app_name = "contacts"
urlpatterns = [
    path("directory/", directory.partners, name="directory"),
    path("directory/new/", directory.edit_partner, name="add_partner"),
    path("directory/<int:pk>/", directory.partner, name="partner"),
    path("directory/<int:pk>/edit/", directory.edit_partner, name="edit_partner"),
    path("directory/<int:pk>/act/", directory.act_on_partner, name="act_on_partner"),
    path("directory/history/", directory.history, name="history"),
    path("directory/areas/", areas.areas, name="areas"),
    path("directory/areas/new/", areas.edit_area, name="add_area"),
    path("directory/areas/complete/", areas.mark_complete, name="areas_complete"),
    path("directory/areas/<int:pk>/", areas.edit_area, name="edit_area"),
    path("directory/areas/<int:pk>/remove/", areas.remove_area, name="remove_area"),
    path("directory/groups/", groups.groups, name="groups"),
    path("directory/groups/new/", groups.edit_group, name="add_group"),
    path("directory/groups/<int:pk>/", groups.edit_group, name="edit_group"),
    path("directory/groups/<int:pk>/remove/", groups.remove_group, name="remove_group"),
    path("directory/import/", spreadsheets.upload, name="import"),
    path("directory/import/apply/", spreadsheets.apply, name="apply_import"),
    path("directory/export.<slug:kind>", spreadsheets.export, name="export"),
    path("directory/template.<slug:kind>", spreadsheets.export, {"blank": True}, name="template"),
    path("directory/scripts/", country.scripts, name="scripts"),
    path("directory/staff/", staff.staff, name="staff"),
    path("directory/staff/new/", staff.edit_staff, name="add_staff"),
    path("directory/staff/<int:pk>/", staff.edit_staff, name="edit_staff"),
    path("directory/roster/", staff.duty_roster, name="roster"),
    path("directory/roster/new/", staff.add_shift, name="add_shift"),
    path("directory/roster/<int:pk>/", staff.edit_shift, name="edit_shift"),
    path("directory/roster/<int:pk>/remove/", staff.remove_shift, name="remove_shift"),
    path("set-up/country/", country.country, name="country"),
    path("set-up/levels/", country.levels, name="levels"),
]

from django.urls import path

from publish.posts import settings_pages, views

app_name = "posts"
urlpatterns = [
    path("set-up/posts/", settings_pages.overview, name="settings"),
    path("set-up/posts/test.png", settings_pages.trial_card, name="trial_card"),
    path("set-up/posts/new/", settings_pages.edit, name="add"),
    path("set-up/posts/<int:pk>/", settings_pages.edit, name="edit"),
    path("set-up/posts/<int:pk>/test/", settings_pages.test, name="test"),
    path("set-up/posts/<int:pk>/remove/", settings_pages.remove, name="remove"),
    path("messages/<int:pk>/posts/", views.of_message, name="of_message"),
    path("messages/<int:pk>/posts/deleted/", views.deleted, name="deleted"),
    path("posts/<slug:slug>/", views.page, name="statement"),
    path("posts/<slug:slug>/<slug:language>.png", views.picture, name="card"),
    path("posts/<slug:slug>/done/", views.tick, {"is_done": True}, name="tick"),
    path("posts/<slug:slug>/undo/", views.tick, {"is_done": False}, name="untick"),
]

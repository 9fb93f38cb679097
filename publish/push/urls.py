from django.urls import path

from publish.push import views

urlpatterns = [
    path("status/push/", views.subscribe, name="push_subscribe"),
    path("status/push/key", views.key, name="push_key"),
    path("status/push/test", views.send_test, name="push_test"),
    path("status/push/leave", views.leave, name="push_leave"),
]

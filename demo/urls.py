from django.urls import path

from demo import views

app_name = "demo"
urlpatterns = [
    path("", views.menu, name="menu"),
    path("sign-in/", views.sign_in, name="sign_in"),
    path("story/", views.begin, name="begin"),
    path("story/<int:pk>/<slug:scene>/", views.next_scene, name="next"),
    path("send/", views.send, name="send"),
    path("earthquake/", views.earthquake, name="earthquake"),
    path("phones/", views.phones, name="phones"),
    path("phones/calls/<slug:sid>/", views.call, name="call"),
    path("afresh/", views.start_afresh, name="start_afresh"),
]

from django.db import migrations, models

MODES = [("live", "Real"), ("test", "Test"), ("exercise", "Exercise"), ("drill", "Drill"), ("practice", "Practice")]


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0001_initial")]

    operations = [
        migrations.AlterModelTable("Lane", "dispatch_lane"),
        migrations.RenameModel("Lane", "RouteState"),
        migrations.AlterField("release", "mode", models.CharField(choices=MODES, max_length=10)),
    ]

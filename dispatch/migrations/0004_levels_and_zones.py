from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0003_routes_and_checks"),
    ]

    operations = [
        migrations.AddField(
            model_name="notification",
            name="purpose",
            field=models.CharField(blank=True, db_default="", max_length=40),
        ),
    ]

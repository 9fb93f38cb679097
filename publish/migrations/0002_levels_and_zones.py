from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("publish", "0001_initial"),
    ]

    operations = [
        migrations.AddField(model_name="capmessage", name="names_threat", field=models.BooleanField(default=False)),
        migrations.CreateModel(
            name="SigningKey",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("private_key", models.TextField()),
                ("certificate", models.TextField()),
                ("subject", models.TextField()),
                ("expires", models.DateTimeField()),
                ("failure", models.TextField(blank=True)),
            ],
        ),
    ]

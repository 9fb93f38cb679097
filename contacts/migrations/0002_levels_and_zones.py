from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contacts", "0001_initial"),
    ]

    operations = [
        # A country that is already there keeps the protocol's own rule, which is to evacuate at once.
        migrations.AddField(
            model_name="country",
            name="lead_time",
            field=models.PositiveSmallIntegerField(default=0, verbose_name="Lead time for a distant wave, in minutes"),
        ),
        migrations.AlterField(
            model_name="country",
            name="lead_time",
            field=models.PositiveSmallIntegerField(
                default=180, verbose_name="Lead time for a distant wave, in minutes"
            ),
        ),
        migrations.AddField(
            model_name="country",
            name="level_names",
            field=models.JSONField(blank=True, default=dict, verbose_name="Names of the levels"),
        ),
        migrations.AddField(
            model_name="country",
            name="shows_assessing",
            field=models.BooleanField(
                default=True, verbose_name="The status page says by itself that a threat is being assessed"
            ),
        ),
        migrations.AddField(
            model_name="country",
            name="update_every",
            field=models.PositiveSmallIntegerField(default=30, verbose_name="Minutes between public updates"),
        ),
        migrations.AddField(
            model_name="vulnerablearea",
            name="partners",
            field=models.ManyToManyField(blank=True, related_name="zones", to="contacts.contact"),
        ),
        migrations.CreateModel(
            name="PartnerGroup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60, verbose_name="Name")),
                (
                    "members",
                    models.ManyToManyField(
                        blank=True, related_name="groups", to="contacts.contact", verbose_name="Members"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
    ]

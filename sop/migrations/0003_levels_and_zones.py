import django.db.models.deletion
import django.utils.timezone
import django_fsm
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0004_levels_and_zones"),
        ("sop", "0002_claim_submissions"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(model_name="event", name="notice_revision", field=models.PositiveIntegerField(default=0)),
        migrations.AddField(
            model_name="bulletin",
            name="arrivals",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="bulletin",
            name="correction",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="decision",
            name="arrivals",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="decision",
            name="in_doubt",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="decision",
            name="message",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="decision",
            name="next_update",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="decision",
            name="order_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="decision",
            name="zones",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="decision",
            name="zones_before",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="event",
            name="arrivals",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="event",
            name="asked_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="event",
            name="lapses_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="event",
            name="order_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="event",
            name="public_level",
            field=models.CharField(blank=True, max_length=12),
        ),
        migrations.AddField(
            model_name="event",
            name="trusted_severity",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="event",
            name="update_remind_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="event",
            name="volcano",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="step",
            name="answer",
            field=models.TextField(blank=True),
        ),
        migrations.AlterField(
            model_name="decision",
            name="action",
            field=models.CharField(
                choices=[
                    ("no_threat", "No threat"),
                    ("stand_by", "Stand by"),
                    ("inform", "Inform the public"),
                    ("watch", "Issue a watch"),
                    ("clear_beaches", "Clear beaches and harbours"),
                    ("evacuate_areas", "Evacuate the listed vulnerable areas"),
                    ("evacuate_all", "Evacuate all coasts"),
                    ("update", "Update the public: the level stands"),
                    ("report_final", "Report the final message to the Director"),
                    ("report_test", "Report the test to the civil authorities"),
                    ("drill", "Send the drill messages"),
                    ("no_change", "No change: send nothing"),
                    ("cancel", "Cancel the alert"),
                    ("all_clear", "All clear"),
                    ("retraction", "Retraction"),
                ],
                max_length=16,
            ),
        ),
        migrations.AlterField(
            model_name="decision",
            name="recommended",
            field=models.CharField(
                blank=True,
                choices=[
                    ("no_threat", "No threat"),
                    ("stand_by", "Stand by"),
                    ("inform", "Inform the public"),
                    ("watch", "Issue a watch"),
                    ("clear_beaches", "Clear beaches and harbours"),
                    ("evacuate_areas", "Evacuate the listed vulnerable areas"),
                    ("evacuate_all", "Evacuate all coasts"),
                    ("update", "Update the public: the level stands"),
                    ("report_final", "Report the final message to the Director"),
                    ("report_test", "Report the test to the civil authorities"),
                    ("drill", "Send the drill messages"),
                    ("no_change", "No change: send nothing"),
                    ("cancel", "Cancel the alert"),
                    ("all_clear", "All clear"),
                    ("retraction", "Retraction"),
                ],
                max_length=16,
            ),
        ),
        migrations.AlterField(
            model_name="event",
            name="state",
            field=django_fsm.FSMField(
                choices=[
                    ("assessing", "Being assessed"),
                    ("standing_by", "Standing by"),
                    ("monitoring", "Notices sent"),
                    ("alerting", "Alert in force"),
                    ("all_clear", "All clear given"),
                    ("retracted", "Alert retracted"),
                    ("cancelled", "Alert cancelled"),
                    ("closed", "Closed"),
                ],
                db_index=True,
                default="assessing",
                max_length=50,
            ),
        ),
        migrations.CreateModel(
            name="Announcement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=60, unique=True)),
                ("text", models.TextField()),
                ("to_public", models.BooleanField(default=False)),
                ("shown", models.BooleanField(default=False)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="announcements",
                        to="sop.event",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="dispatch.release",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
    ]

"""Files held between their preview and its confirmation. They are not yet the round's data."""

from django.db import models

from allocation.models.rounds import Round


class Upload(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="uploads")
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Upload to {self.round}"


class UploadFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

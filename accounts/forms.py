from django import forms
from django.contrib.auth.password_validation import validate_password

from accounts.models import User


class PersonForm(forms.Form):
    name = forms.CharField(max_length=300)
    email = forms.EmailField(label="Email address", max_length=254)

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"].lower()
        if User.objects.filter(email=email).exists():
            raise forms.ValidationError("Someone already has an account with this address.")
        return email


class AdministratorForm(PersonForm):
    password = forms.CharField(
        strip=False,
        help_text="At least 12 characters. A few unrelated words work well.",
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

"""Who a provider says that someone is, and which of their addresses can be believed."""

import hashlib
from dataclasses import dataclass
from typing import Any

from django.conf import settings

_ADDRESS_CLAIMS = ("email", "preferred_username", "upn")


@dataclass(frozen=True)
class Claims:
    token: dict[str, Any]
    """From the ID token, whose issuer, audience and expiry allauth has checked."""
    user_info: dict[str, Any]

    @property
    def tenant(self) -> str:
        """Entra ID's. Each tenant is an issuer of its own, whose address holds its id."""
        tenant = str(self.token.get("tid", "")).lower()
        return tenant if tenant in str(self.token.get("iss", "")).lower().split("/") else ""

    @property
    def subject_key(self) -> str:
        # A subject means nothing without its issuer, which the site may one day change.
        return _hashed(f"{settings.OIDC_ISSUER} {(self.user_info or self.token)['sub']}")

    @property
    def key(self) -> str:
        """Entra ID gives a new subject when the app is registered again, but the same `oid`."""
        if self.tenant and self.token.get("oid"):
            return _hashed(f"{self.token['iss']} oid {self.token['oid']}")
        return self.subject_key

    @property
    def fault(self) -> str:
        """Why nobody may sign in with these, if so."""
        if self.token and self.user_info and self.token.get("sub") != self.user_info.get("sub"):
            return "the ID token and the user's details are about different people"
        if settings.OIDC_TRUST_TENANT and self.tenant != settings.OIDC_TRUST_TENANT:
            return "the ID token is not from the tenant that OIDC_TRUST_TENANT names"
        return ""

    def addresses(self) -> list[str]:
        """Those that count, best first."""
        found = [
            source.get("email")
            for source in (self.user_info, self.token)
            if str(source.get("email_verified")).lower() == "true" or settings.OIDC_TRUST_EMAIL
        ]
        if settings.OIDC_TRUST_TENANT:
            # Whether the owner of the address's domain vouches for it, if the token says.
            vouched = str(self.token.get("xms_edov")).lower()
            if vouched in ("true", "1") or not (vouched in ("false", "0") or self._is_guest):
                found.append(self.token.get("email"))
            if not self._is_guest:
                found += [self.token.get("preferred_username"), self.token.get("upn")]
        return [each.lower() for each in found if isinstance(each, str) and "@" in each]

    def why_no_address(self) -> str:
        if not any(name in self.token | self.user_info for name in _ADDRESS_CLAIMS):
            return "the provider sent no address; have it send the claim `email`"
        if settings.OIDC_TRUST_TENANT:
            return "the tenant does not vouch for the address; for a guest, have it send `xms_edov`"
        if self.tenant:
            return f"Entra ID marks no address as verified; set OIDC_TRUST_TENANT={self.tenant}"
        return "the provider does not mark the address as verified; see OIDC_TRUST_EMAIL"

    @property
    def _is_guest(self) -> bool:
        """Another organisation, or the guest themselves, chose a guest's names."""
        if "acct" in self.token:
            return str(self.token["acct"]) != "0"
        return self.tenant not in str(self.token.get("idp", self.tenant)).lower().split("/")


def _hashed(identity: str) -> str:
    return hashlib.sha256(identity.encode()).hexdigest()

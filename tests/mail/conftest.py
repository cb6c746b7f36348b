import pytest
import trustme

from tests.mail.exchange import MAILBOX, Exchange


@pytest.fixture(scope="session")
def authority():
    return trustme.CA()


@pytest.fixture
def mechanisms():
    return ("LOGIN", "XOAUTH2")


@pytest.fixture
def exchange(settings, authority, mechanisms, tmp_path):
    """With the settings that work."""
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    with Exchange(authority.issue_cert("127.0.0.1"), mechanisms) as server:
        settings.SENDS_MAIL = settings.EMAIL_USE_TLS = True
        settings.EMAIL_BACKEND = "allocation.mail.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        settings.EMAIL_HOST_USER = MAILBOX
        settings.EMAIL_HOST_PASSWORD = server.password = "only for tests"
        settings.CA_FILE = str(tmp_path / "authority.pem")
        yield server

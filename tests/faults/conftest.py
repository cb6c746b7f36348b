import pytest

from tests.faults.site import Site
from tests.servers import MailServer


@pytest.fixture
def site(transactional_db, tmp_path):
    with Site(tmp_path) as site:
        yield site


@pytest.fixture
def mail_server(site):
    with MailServer() as server:
        site.variables["EMAIL_URL"] = server.url
        yield server

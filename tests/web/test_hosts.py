"""Ports in `hosts`, in `Host` and in `Origin`."""

import pytest

from pyasp_pref.web import create_app
from tests.support import INSTANCES
from tests.web.serving import call


@pytest.mark.parametrize(
    ("listed", "host", "origin", "status"),
    [
        ("Port.example:8443", "port.example:8443", None, 200),
        ("port.example:8443", "port.example:8443", "https://port.example:8443", 200),
        ("port.example:8443", "port.example:8443", "https://port.example", 403),
        ("port.example:8443", "port.example:8444", None, 403),
        ("port.example:8443", "port.example", None, 403),
        ("shop.example:443", "shop.example", "https://shop.example", 200),
        ("shop.example", "shop.example:8443", None, 200),
        ("shop.example", "shop.example:443", "https://shop.example", 200),
        ("shop.example", "shop.example:80", "http://shop.example", 200),
        ("shop.example", "shop.example", "https://shop.example:443", 200),
        ("shop.example", "shop.example:443", "http://shop.example", 403),
        ("shop.example", "shop.example", "http://shop.example:443", 403),
        ("shop.example", "shop.example", "https://shop.example:8443", 403),
        ("shop.example", "shop.example", "ftp://shop.example", 403),
        ("[2001:db8::1]:8443", "[2001:db8::1]:8443", "https://[2001:db8::1]:8443", 200),
        ("[2001:db8::1]", "[2001:db8::1]:443", "https://[2001:db8::1]", 200),
        ("2001:DB8::1", "[2001:db8::1]:8000", None, 200),
    ],
)
def test_a_port_counts_unless_it_is_that_of_the_scheme(listed, host, origin, status):
    app = create_app(INSTANCES / "dinner.pref", hosts=[listed])
    assert call(app, "/", host=host, **{"origin": origin} if origin else {}).status == status

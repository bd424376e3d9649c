"""No XML reader skips an element that it does not know."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support import run

SAMPLES = Path(__file__).parent / "samples"
WITHOUT_LOGIC = {"presentation", "properties", "description", "featureOrder"}


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.glob("*.xml")))
def test_a_strange_element_is_refused_wherever_it_stands(name, write):
    write("net.xml", (SAMPLES / "net.xml").read_bytes())
    root = ElementTree.parse(SAMPLES / name).getroot()
    for parent in [element for element in root.iter() if element.tag not in WITHOUT_LOGIC]:
        strange = ElementTree.SubElement(parent, "strange")
        path = write("changed.xml", ElementTree.tostring(root))
        done = run("dominates" if name == "query.xml" else "check", path)
        assert done.exit_code == 2, parent.tag
        parent.remove(strange)

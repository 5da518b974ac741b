"""Only this machine's user gets in, and no file is read or written unasked, by any route."""

import json
import socket
from pathlib import Path

import pytest
from builders import CASES
from serving import started

import recipsim
from recipsim.app import server
from recipsim.app.answers import Answers
from recipsim.app.case_files import CaseFiles

CURVE = "flow (L/s),head (m)\n0,50\n20,40\n40,10\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("home") / "plant").mkdir()
    recipsim.save(recipsim.load(CASES["centrifugal"]), folder / "plant.toml")
    for place in (folder, folder.parent):
        (place / "curve.csv").write_text(CURVE)
    (folder / "link.csv").symlink_to(folder.parent / "curve.csv")
    return folder


@pytest.fixture(scope="module")
def app(folder):
    with started(folder / "plant.toml") as app:
        yield app


def test_only_its_own_page_is_let_in(app):
    own = f"127.0.0.1:{app.port}"
    assert app.address.startswith(f"http://{own}/") and len(app.root) > 30
    assert app.request("")[0] == app.request("api/open", "{}", Origin=f"http://{own}")[0] == 200
    for path in ("/", "/api/start", "/main.js", app.root[:-2] + "/", "/%C3%A9/"):
        assert app.request(path)[0] == 403
    for headers in ({"Host": f"pumps.example:{app.port}"}, {"Origin": "http://pumps.example"}, {"Origin": "null"}):
        assert app.request("", **headers)[0] == app.request("api/open", "{}", **headers)[0] == 403
    assert app.request("..%2Fserver.py")[0] == 404


def test_it_listens_on_one_address_only(app):
    with socket.socket() as other:
        other.bind(("127.0.0.2", app.port))
        assert other.getsockname()[1] == app.port


@pytest.mark.parametrize("file", ["../curve.csv", "link.csv", "{home}/curve.csv", "../none.csv"])
def test_a_case_reads_no_file_outside_its_folder(app, folder, file):
    document, file = app.example(), file.format(home=folder.parent)
    sent = document | {"pump": {"type": "centrifugal_pump", "curve": [{"file": file}]}}
    for keys in ({"document": sent}, {"document": document, "changes": {"pump.curve": f"{{ file = '{file}' }}"}}):
        assert "only files in the folder" in app.ask("run", **keys)["error"]["words"]
    sent["pump"]["curve"] = {"file": "curve.csv"}
    assert app.ask("run", document=sent)["document"]["pump"]["curve"]["head"][0] == "50.0 m"


def test_an_upload_has_the_limit_of_what_it_is_read_as(app):
    key = app.upload("big.toml", bytes(20_000_001))
    assert "20 MB" in app.ask("open", options={"upload": key})["error"]["words"]
    for query, size, limit in (("", 500_000_001, b"500 MB"), (f"&beside={key}", 20_000_001, b"20 MB")):
        assert limit in app.request(f"api/upload?name=big.csv{query}", b"", **{"Content-Length": size})[1]
    answer = app.ask("trace", document=app.example("simplex"), options={"upload": "../plant"})
    assert "no longer here" in answer["error"]["words"]


def every_path():
    """From the server's own table, so that a new route, lane, download or file is walked too."""
    files = CaseFiles(None, Path())
    routes = server._Routes(files)
    words = {"{lane}": Answers(files).lanes, "{kind}": server._DOWNLOADS, "{name}": routes._files}
    for route in routes.all():
        blank = next((blank for blank in words if blank in route.path), "")
        for path in [route.path.replace(blank, word) for word in words[blank]] if blank else [route.path]:
            assert "{" not in path
            yield path[1:], "{}" if "POST" in route.methods else None


def posts_of_a_case():
    others = ("api/cancel", "api/up", "api/open", "api/trace-columns", "api/diagnosis-columns")
    return [path for path, body in every_path() if body and not path.startswith(others)]


def test_every_route_is_guarded(app):
    paths = list(every_path())
    assert {"", "main.js", "api/start", "api/curve", "api/download/draft"} <= {path for path, _ in paths}
    for path, body in paths:
        status, _, headers = app.exchange(path, body)
        assert status in (200, 422), path
        assert "script-src 'self';" in headers["Content-Security-Policy"]
        assert headers["X-Content-Type-Options"] == "nosniff"
        refused = [
            app.request(f"/{path}", body),
            app.request(f"{app.root[:-2]}/{path}", body),
            app.request(path, body, Host=f"pumps.example:{app.port}"),
            app.request(path, body, Origin="http://pumps.example"),
        ]
        assert [status for status, _ in refused] == [403] * 4, path


@pytest.mark.parametrize("layout", [{}, {"layout": "sump -> pump"}], ids=["whole", "half built"])
def test_no_route_reads_a_file_outside_the_folder(app, layout):
    document = app.example() | layout | {"pump": {"type": "centrifugal_pump", "curve": {"file": "../curve.csv"}}}
    for path in posts_of_a_case():
        status, answer = app.request(path, json.dumps({"document": document}))
        assert (status, b"only files in the folder" in answer) == (422, True), path


def test_no_route_writes_beside_the_case(app, folder):
    def contents():
        return {path: path.read_bytes() for path in folder.parent.rglob("*") if path.is_file()}

    before, target = contents(), str(folder / "plant.toml")
    options = {"name": "pump", "type": "valve", "to": "other", "table": CURVE, "file": target}
    for path in posts_of_a_case():
        assert app.request(path, json.dumps({"document": app.example(), "options": options}))[0] in (200, 422), path
    key = app.upload(target, "title = 'another'")
    assert app.upload("../../plant.toml", "title = 'another'", beside=key) == key
    assert "no longer here" in app.request(f"api/upload?name=plant.toml&beside={folder}", "x")[1].decode()
    assert contents() == before


@pytest.mark.parametrize("file", ["curve.csv", "../curve.csv", "{folder}/curve.csv"])
def test_an_opened_file_reads_only_the_tables_that_came_with_it(app, folder, file):
    text = "layout = 'a -> pump -> b'\na = {{type = 'tank', level = '0 m'}}\nb = {{type = 'tank', level = '9 m'}}\n"
    text += "pump = {{type = 'centrifugal_pump', curve.file = '{}'}}"
    key = app.upload("other.toml", text.format(file.format(folder=folder)))
    assert "Choose it together with the case" in app.ask("open", options={"upload": key})["error"]["words"]
    app.upload("curve.csv", CURVE.replace("50", "55"), beside=key)
    answer = app.ask("open", options={"upload": key})
    if file == "curve.csv":
        assert answer["document"]["pump"]["curve"]["head"][0] == "55.0 m"
    else:
        assert "document" not in answer


@pytest.mark.parametrize("lane", ["trace-columns", "diagnosis-columns", "trace", "diagnosis"])
def test_no_option_names_another_file_than_the_upload(app, folder, lane):
    other = folder.parent / "curve.csv"
    options = {"upload": app.upload("empty.csv", " "), "file": f"'{other}'", "table": f"file='{other}'"}
    answer = app.ask(lane, document=app.example("simplex"), options=options | {"channel.2": "pump"})
    assert answer["error"]["words"] == "this file is empty."


def test_no_script_turns_text_into_markup():
    scripts = list(server._STATIC.glob("*.js"))
    assert scripts
    for script in scripts:
        text = script.read_text("utf-8")
        assert not any(word in text for word in ("innerHTML", "outerHTML", "insertAdjacentHTML", "DOMParser")), script

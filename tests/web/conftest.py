import http.client
import json
import os
import shlex
import subprocess
import sys
import zipfile
from contextlib import chdir
from io import BytesIO
from urllib.parse import parse_qs, urlencode, urlsplit

import polars as pl
import pytest
from click.testing import CliRunner
from pydantic import TypeAdapter

from shelfspace.cli import app
from shelfspace.web import adjusting, loading, page
from shelfspace.web.desk import Desk
from shelfspace.web.starting import first_state


class Server:
    """The real command, and requests to it."""

    def __init__(self, folder, *arguments):
        (scratch := folder / "scratch").mkdir()
        self.scratch = scratch
        self.process = subprocess.Popen(
            [sys.executable, "-m", "shelfspace", "serve", *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(scratch)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.url = self.process.stdout.readline().strip()
        assert self.url, self.process.communicate()[1]
        self.port, [self.token] = urlsplit(self.url).port, parse_qs(urlsplit(self.url).query)["token"]
        self.about = ""

    def request(self, method, path, body=None, headers=None, **query):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        query = {name: value for name, value in ({"token": self.token} | query).items() if value is not None}
        connection.request(method, f"{path}?{urlencode(query)}", body, headers or {})
        with connection.getresponse() as response:
            response.body = response.read()
        connection.close()
        return response

    def act(self, do, **fields):
        body = json.dumps({"do": do, "about": self.about, **fields})
        update = json.loads(self.request("POST", "/action", body).body)
        self.about = update["about"]
        return self.act("look") if update["isBehind"] and not update["notice"] else update

    def stop(self):
        self.process.terminate()
        errors = self.process.communicate(timeout=60)[1]
        assert "Traceback" not in errors
        return self.process.returncode


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    servers = []

    def start(*arguments):
        servers.append(Server(tmp_path_factory.mktemp("served"), *arguments))
        return servers[-1]

    yield start
    for server in servers:
        if server.process.returncode is None:
            server.stop()


class Planner:
    """A desk whose back room is this process."""

    actions = TypeAdapter(loading.Any | adjusting.Any)

    def __init__(self, folder, products=None, **options):
        (files := folder / "files").mkdir(parents=True)
        self.desk = Desk(files, first_state(files, products and str(products), options, ()), self)
        self.act("look")

    def ask(self, doing, job, *arguments):
        with chdir(self.desk.folder):
            return job(*arguments)

    @property
    def state(self):
        return self.desk.state

    @property
    def objective(self):
        return self.state.view.figures.objective

    def product(self, name):
        return next(product for product in self.state.view.products if product.id == name)

    def act(self, do, **fields):
        """Products and shelves go by their names. It returns what the page says."""
        for key, things in (("product", "products"), ("shelf", "shelves")):
            if key in fields:
                fields[key] = [it.id for it in getattr(self.state.view, things)].index(fields[key])
        notice = self.desk.act(self.actions.validate_python({"do": do, "about": self.state.about} | fields))
        while self.state.is_behind:
            self.desk.act(loading.Look(do="look"))
        self.html = "".join(page.update(self.state, notice, "token")["regions"].values())
        return notice and notice.text

    def drop(self, name, content):
        (arrived := self.desk.folder / ".arriving").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        self.desk.add(arrived, name)
        self.act("look")

    def plan_of_command(self):
        """The plan that the saved tables and their command give, and the page's own."""
        with zipfile.ZipFile(BytesIO(self.desk.download("tables.zip"))) as archive:
            archive.extractall(folder := self.desk.folder.with_name(f"taken{len(self.state.history.done)}"))
        with chdir(folder):
            words = shlex.split((folder / "command.txt").read_text())
            done = CliRunner().invoke(app, [*words[1:], "-o", "plan.csv"], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return (
            pl.read_csv(it, infer_schema=False)
            for it in (folder / "plan.csv", self.desk.download("plan.csv"))
        )


@pytest.fixture
def planner(tmp_path):
    return lambda *arguments, **options: Planner(tmp_path, *arguments, **options)


@pytest.fixture
def sauces(planner, examples):
    files = {"shelves": examples / "sauces_shelves.csv", "present": examples / "sauces_present.csv"}
    return planner(examples / "sauces.csv", **files)


@pytest.fixture
def awkward():
    """A made-up German export: a title, decimal commas, cp1252, and names that look like code."""

    def export(last_width="70"):
        names = ["Müsli <b>fein</b>", "=1+1 Flocken", "<img src=x onerror=alert(1)>", "Hafer {{ 7*7 }}"]
        widths, sales = ["95", "60", "82", last_width], ["21,5", "8,4", "14", "3,5"]
        rows = [f"00{40 + at};{name};{widths[at]};{sales[at]};6" for at, name in enumerate(names)]
        top = ["Sortiment Frühstück;;;;", "", "Art.-Nr;Bezeichnung;Front (mm);Absatz;Tiefe in Stück"]
        return "\r\n".join([*top, *rows, ""]).encode("cp1252")

    return export

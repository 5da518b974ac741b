"""The app in a process of its own, as a user starts it."""

import http.client
import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlencode, urlsplit


class App:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, path, body=None, **headers):
        return self.exchange(path, body, **headers)[:2]

    def exchange(self, path, body=None, **headers):
        """A path that starts with a slash has no token."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        try:
            whole = path if path.startswith("/") else self.root + path
            connection.request("GET" if body is None else "POST", whole, body, headers)
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def ask(self, lane, **keys):
        return json.loads(self.request(f"api/{lane}", json.dumps(keys))[1])

    def upload(self, name, text, beside=""):
        return json.loads(self.request(f"api/upload?{urlencode({'name': name, 'beside': beside})}", text)[1])["upload"]

    def example(self, name=""):
        return self.ask("open", options={"example": name})["document"]


@contextmanager
def started(*arguments):
    command = [sys.executable, "-m", "recipsim", "app", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield App(process)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(20)
            finally:
                process.kill()

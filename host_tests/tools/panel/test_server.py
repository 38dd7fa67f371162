import asyncio
import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from aiohttp import ClientSession

from beacon406_tools import config
from beacon406_tools.panel import server
from beacon406_tools.panel.session import Session
from beacon406_tools.panel.simulated import SimulatedBeacon

UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE["Sec-WebSocket-Key"] = "MDEyMzQ1Njc4OWFiY2RlZg=="


def serving(client):
    """Run `client(url, said)` against a server in this process."""

    async def main():
        said, url = [], asyncio.get_running_loop().create_future()
        session = Session(SimulatedBeacon(config.load_profile("plb")))
        task = asyncio.create_task(server.Server(session, said.append).serve(0, url.set_result))
        try:
            return await asyncio.wait_for(client(await url, said), 60)
        finally:
            task.cancel()

    return asyncio.run(main())


def replies(*requests):
    """To (path, headers) pairs, in whose values {} is the server's port."""

    def get(url, path, headers):
        port = urlsplit(url).port
        connection = HTTPConnection("127.0.0.1", port)
        connection.request("GET", path, headers={name: value.format(port) for name, value in headers.items()})
        reply = connection.getresponse()
        connection.close()
        return reply

    return serving(lambda url, _: asyncio.to_thread(lambda: [get(url, *request) for request in requests]))


def test_its_own_page_is_served_and_cannot_be_framed():
    own = UPGRADE | {"Host": "localhost:{}", "Origin": "http://localhost:{}"}
    page, live, outside = replies(("/", {}), ("/live", own), ("/../server.py", {}))
    assert (page.status, live.status, outside.status) == (200, 101, 404)
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]


def test_a_foreign_host_or_origin_is_refused_on_every_path():
    foreign = [{"Host": host} for host in ("example.org", "example.org:{}", "127.0.0.1.example.org:{}", "localhost:1")]
    foreign += [{"Host": "example.org:{}", "Origin": "http://example.org:{}"}]
    foreign += [
        {"Origin": origin} for origin in ("null", "http://example.org", "http://127.0.0.1:1", "http://127.0.0.1:{}0")
    ]
    paths = ("/", "/live", "/scenario.txt", "/cards/burst")
    assert {reply.status for reply in replies(*((path, UPGRADE | each) for path in paths for each in foreign))} == {403}


def test_it_listens_on_loopback_alone(monkeypatch):
    bound, create = [], socket.create_server
    monkeypatch.setattr(socket, "create_server", lambda address: bound.append(create(address)) or bound[0])

    async def client(url, _):
        return bound[0].getsockname()[0], urlsplit(url).hostname

    assert serving(client) == ("127.0.0.1", "127.0.0.1")


def test_a_closed_tab_lets_go_of_its_button_and_is_reported(monkeypatch):
    monkeypatch.setattr(server, "_RELOAD_S", 0.1)

    async def until(page, condition):
        while not condition(news := await page.receive_json()):
            pass
        return news

    async def client(url, said):
        async with ClientSession() as browser:
            async with browser.ws_connect(url + "live") as page:
                await page.send_str("[" * 1500)
                await until(page, lambda news: news.get("refused") == "A command is one JSON object.")
                await page.send_json({"do": "contact", "name": "off", "closed": True})
                await until(page, lambda news: news["state"]["closed"] == ["off"])
            while not said:
                await asyncio.sleep(0.02)
            assert said == [
                f"The page was closed, and the beacon waits. Open {url} again, or end the panel with Ctrl-C."
            ]
            async with browser.ws_connect(url + "live") as page:
                assert "off down" in str((await page.receive_json())["log"])
                await until(page, lambda news: news["state"]["closed"] == [])

    serving(client)


def test_the_rule_on_test_codings(cli, tmp_path):
    (tmp_path / "live.toml").write_text('[identity]\nprotocol = "standard-plb"\ncountry = 201\ntac = 1\nserial = 1')
    run = cli("panel", "--config", tmp_path / "live.toml", "--no-browser")
    assert (run.status, run.out) == (2, "") and "not a test protocol" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--port 8080", "write --listen 8080"),
        ("--port absent --profile elt", "--profile is for a simulated beacon"),
        ("--listen 70000", "up to 65535"),
        ("--listen {}", "choose another"),
        ("--scenario absent.txt", "absent.txt"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, message):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("panel", "--no-browser", *arguments.format(taken.getsockname()[1]).split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err

"""Start the app: the `burden-explorer` command, and `python -m ui.launcher` in a checkout.

Import nothing from `core` or `ui` here. Installed, this module lives under `burden_explorer`, and
`burden_explorer.core` would be a second copy of the `core` that the app imports.
Streamlit is imported late, so that --help and refusals are immediate.
"""

import argparse
import http.client
import importlib.metadata
import os
import socket
import sys
import threading
import time
import tomllib
import webbrowser
from contextlib import closing
from ipaddress import IPv4Address, IPv6Address, ip_address
from pathlib import Path

Address = IPv4Address | IPv6Address

ROOT = Path(__file__).resolve().parents[1]
DEFAULT_ADDRESS = IPv4Address("127.0.0.1")
DEFAULT_PORTS = range(8501, 8601)
INTERRUPTED = 130


def parse_port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to 65535, not {text!r}")
    return int(text)


def parse_address(text: str) -> Address:
    try:
        return DEFAULT_ADDRESS if text == "localhost" else ip_address(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give an IP address such as {DEFAULT_ADDRESS}, not {text!r}") from None


def version() -> str:
    project_file = ROOT / "pyproject.toml"
    if project_file.exists():
        return str(tomllib.loads(project_file.read_text(encoding="utf-8"))["project"]["version"])
    return importlib.metadata.version("burden-explorer")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="burden-explorer", description="Start Burden Explorer and open it in your browser.", allow_abbrev=False
    )
    parser.add_argument(
        "--port", type=parse_port, help=f"port to listen on (default: {DEFAULT_PORTS[0]}, or the next free one)"
    )
    parser.add_argument(
        "--address",
        type=parse_address,
        default=DEFAULT_ADDRESS,
        help="IP address to listen on (default: %(default)s, this computer only)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"Burden Explorer {version()}", help="show the version")
    return parser


def can_bind(address: Address, port: int) -> bool:
    try:
        with socket.socket(socket.AF_INET if address.version == 4 else socket.AF_INET6) as probe:
            # As the server does, so that a port just released counts as free. On Windows a busy one would too.
            if os.name != "nt":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((str(address), port))
    except OSError:
        return False
    return True


def choose_port(address: Address, requested: int | None) -> int:
    if not can_bind(address, 0):
        sys.exit(f"This computer cannot listen on {address}. Give one of its own addresses, or leave out --address.")
    for port in [requested] if requested else DEFAULT_PORTS:
        if can_bind(address, port):
            return port
    if requested:
        sys.exit(f"Port {requested} is in use or not allowed. Give another, or leave out --port to find a free one.")
    sys.exit(f"Ports {DEFAULT_PORTS[0]} to {DEFAULT_PORTS[-1]} are all in use. Give another with --port.")


def streamlit_arguments(address: Address, port: int) -> list[str]:
    """Flags outrank every configuration file and environment variable, so a user's own cannot undo these."""
    return [
        "run",
        str(ROOT / "app.py"),
        f"--server.address={address}",
        f"--server.port={port}",
        "--browser.gatherUsageStats=false",
        "--server.headless=true",  # otherwise the first start asks for an email address
        "--logger.hideWelcomeMessage=true",
        "--logger.level=warning",
    ]


def disable_address_lookups() -> None:
    """Streamlit finds this computer's addresses through outside hosts when it checks a websocket's origin."""
    from streamlit import net_util

    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def browsable_host(address: Address) -> str:
    if address.version == 4:
        return str(DEFAULT_ADDRESS if address.is_unspecified else address)
    return "[::1]" if address.is_unspecified else f"[{address}]"


def own_server_has_started() -> bool:
    """A health check alone could be answered by another copy that took the port first."""
    from streamlit import runtime

    return runtime.exists() and runtime.get_instance().state is not runtime.RuntimeState.INITIAL


def is_healthy(location: str, base_path: str) -> bool:
    try:
        # Unlike urllib, http.client never goes through a proxy.
        with closing(http.client.HTTPConnection(location, timeout=2)) as connection:
            connection.request("GET", f"{base_path}/_stcore/health")
            return connection.getresponse().status == http.client.OK
    except (OSError, http.client.HTTPException):
        return False


def announce_when_ready(address: Address, port: int, *, open_browser: bool) -> None:
    from streamlit import config

    while not own_server_has_started():
        time.sleep(0.05)

    # Whoever hosts the app may have given Streamlit a base path or a certificate.
    location = f"{browsable_host(address)}:{port}"
    base_path = f"/{config.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    scheme = "https" if config.get_option("server.sslCertFile") else "http"
    while scheme == "http" and not is_healthy(location, base_path):
        time.sleep(0.05)

    url = f"{scheme}://{location}{base_path}"
    print(f"Burden Explorer is running at {url} (press Ctrl+C here to stop it).", flush=True)
    if open_browser:
        webbrowser.open(url)


def serve(address: Address, port: int, *, open_browser: bool) -> None:
    from streamlit.web import cli

    disable_address_lookups()
    threading.Thread(target=lambda: announce_when_ready(address, port, open_browser=open_browser), daemon=True).start()
    cli.main(streamlit_arguments(address, port), prog_name="streamlit")


def main(arguments: list[str] | None = None) -> None:
    options = build_parser().parse_args(arguments)
    try:
        serve(options.address, choose_port(options.address, options.port), open_browser=not options.no_browser)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


if __name__ == "__main__":
    main()

"""The API page: Swagger UI from an installed package, so that it needs no internet access."""

import importlib.util
from pathlib import Path
from typing import Any

from litestar import MediaType, Response, Router, get
from litestar.handlers import HTTPRouteHandler
from litestar.response import File, Redirect
from litestar.types import Scope

_ASSETS = {"swagger-ui-bundle.js": "text/javascript", "swagger-ui.css": "text/css", "favicon-32x32.png": "image/png"}
# The links are relative, so that the page also works under a proxy's prefix.
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trunkwise API</title>
<link rel="icon" href="docs/favicon-32x32.png">
<link rel="stylesheet" href="docs/swagger-ui.css">
</head>
<body>
<div id="api"></div>
<script src="docs/swagger-ui-bundle.js"></script>
<script>
SwaggerUIBundle({url: "openapi.json", dom_id: "#api", deepLinking: true, validatorUrl: null});
</script>
</body>
</html>
"""


def _asset(name: str, media_type: str) -> HTTPRouteHandler:
    package = importlib.util.find_spec("swagger_ui")  # found, not imported: only its files are wanted
    path = Path(str(package and package.origin)).parent / "static" / name

    @get(f"/docs/{name}")
    async def asset() -> File:
        return File(path, filename=name, media_type=media_type, content_disposition_type="inline")

    return asset


def router() -> Router:
    """Return the routes of the page."""

    @get("/")
    async def home() -> Redirect:
        return Redirect("docs")

    @get("/docs")
    async def docs(scope: Scope) -> Response[Any]:
        return Redirect("../docs") if scope["raw_path"].endswith(b"/") else Response(_PAGE, media_type=MediaType.HTML)

    return Router("/", route_handlers=[home, docs, *(_asset(*asset) for asset in _ASSETS.items())])

"""The HTTP peers: FastAPI on the same kernel, and a bare ASGI app as the ceiling."""

import json

from fastapi import FastAPI
from pydantic import BaseModel, ConfigDict, Field

from trunkwise.engine._kernels import erlang


class Group(BaseModel):
    model_config = ConfigDict(extra="forbid")
    trunks: float = Field(ge=0)
    offered_erlangs: float = Field(ge=0)


class Answer(BaseModel):
    blocking: float
    carried_erlangs: float
    lost_erlangs: float
    occupancy: float


def answer(n, a):
    blocking, carried, _ = erlang.load(n, a)
    return {"blocking": blocking, "carried_erlangs": carried, "lost_erlangs": a * blocking, "occupancy": carried / n}


fastapi = FastAPI()


@fastapi.post("/v1/erlang-b")
async def erlang_b(group: Group) -> Answer:
    return Answer(**answer(group.trunks, group.offered_erlangs))


async def bare(scope, receive, send):
    """Reads the body and gives the same answer, with no routing, checks, metrics or log."""
    body = b""
    while (message := await receive()).get("more_body"):
        body += message["body"]
    fields = json.loads(body + message["body"] or '{"trunks": 1, "offered_erlangs": 1}')
    await send({"type": "http.response.start", "status": 200, "headers": [(b"content-type", b"application/json")]})
    await send(
        {"type": "http.response.body", "body": json.dumps(answer(fields["trunks"], fields["offered_erlangs"])).encode()}
    )

"""The routes that need the token."""

import asyncio
import hmac
import tomllib
from typing import Annotated, Any

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse, StreamingResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel
from starlette.requests import ClientDisconnect

from reliab.errors import InputError
from reliab.examples import example_jobs
from reliab.runtime.storage.locate import locate
from reliab.service.archive import zipped
from reliab.service.dispatcher import Dispatcher, QueueFullError
from reliab.service.records import OPEN, Fault, Job

_UPLOAD_SECONDS = 60
_MOST_WAITING = 256  # Jobs that have been sent and are not yet checked.
_TOML = {
    "required": True,
    "content": {
        "text/plain": {"schema": {"type": "string"}},
        "application/zip": {"schema": {"type": "string", "format": "binary"}},
    },
}
_FAULTS = {
    400: "The upload broke off",
    401: "No token, or a wrong one",
    404: "No such job",
    409: "The job is not in a state for this",
    413: "The body is too large",
    422: "The request or the job is wrong",
    429: "The queue is full",
    503: "The service's storage or one of its processes failed",
}


class Example(BaseModel):
    name: str
    title: str
    text: str


def _faults(*codes: int) -> dict[int | str, dict[str, Any]]:
    return {code: {"model": Fault, "description": _FAULTS[code]} for code in codes}


async def _body(request: Request, limit: int) -> bytes:
    too_large = HTTPException(413, f"The job is larger than the limit of {limit:,} bytes.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(_UPLOAD_SECONDS):
            async for piece in request.stream():
                body += piece
                if len(body) > limit:
                    raise too_large
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(400, f"The job did not arrive within {_UPLOAD_SECONDS} s.") from None
    return bytes(body)


def router(dispatcher: Dispatcher, token: str) -> APIRouter:
    checking, drawing = CapacityLimiter(2), CapacityLimiter(1)

    async def authorised(
        given: Annotated[
            HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))
        ],
    ) -> None:
        if not (given and hmac.compare_digest(given.credentials.encode(), token.encode())):
            raise HTTPException(
                401, "The token is missing or wrong.", {"WWW-Authenticate": "Bearer"}
            )

    async def known(id: str) -> Job:
        if (job := dispatcher.job(id)) is None:
            raise HTTPException(404, "There is no job with this id.")
        return job

    def done(job: Annotated[Job, Depends(known)]) -> Job:
        if job.state != "done":
            raise HTTPException(409, f"The job is {job.state}, so it has no result.")
        if locate(dispatcher.output(job.id)).get("zarr.json") is None:
            raise HTTPException(404, "The job's result has been removed from the storage.")
        return job

    api = APIRouter(
        prefix="/api/v1", dependencies=[Depends(authorised)], responses=_faults(401, 422, 503)
    )

    @api.post("/jobs", responses=_faults(400, 413, 429), openapi_extra={"requestBody": _TOML})
    async def submit(request: Request) -> Job:
        """Check a job, given as its TOML text or as a zip of that and its files, and queue it."""
        if checking.statistics().tasks_waiting >= _MOST_WAITING:
            raise QueueFullError
        dispatcher.refuse_if_full()
        body = await _body(request, dispatcher.settings.max_body)
        try:
            return await to_thread.run_sync(dispatcher.submit, body, limiter=checking)
        except InputError as error:
            raise HTTPException(422, str(error)) from None

    @api.get("/jobs")
    async def jobs(
        limit: Annotated[int, Query(ge=1, le=1000)] = 1000,
        offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    ) -> list[Job]:
        """The jobs, newest first."""
        return dispatcher.jobs(limit, offset)

    @api.get("/jobs/{id}", responses=_faults(404))
    async def status(job: Annotated[Job, Depends(known)]) -> Job:
        return job

    @api.post("/jobs/{id}/cancel", responses=_faults(404, 409))
    async def cancel(job: Annotated[Job, Depends(known)]) -> Job:
        await to_thread.run_sync(dispatcher.cancel, job.id)
        if (job := await known(job.id)).state != "cancelled":
            raise HTTPException(409, f"The job is {job.state} already.")
        return job

    @api.delete("/jobs/{id}", status_code=204, responses=_faults(404, 409))
    def delete(job: Annotated[Job, Depends(known)]) -> None:
        """Remove a job that has ended, and its result."""
        if job.state in OPEN:
            raise HTTPException(409, f"The job is {job.state}. Cancel it first.")
        locate(dispatcher.output(job.id)).delete()
        dispatcher.queue.remove(job.id)

    @api.get(
        "/jobs/{id}/result",
        response_class=StreamingResponse,
        responses={200: {"content": {"application/zip": {}}}, **_faults(404, 409)},
    )
    def result(job: Annotated[Job, Depends(done)]) -> Response:
        """The Zarr store as a zip, with `zarr.json` at its root."""
        name = {"Content-Disposition": f'attachment; filename="{job.id}.zarr.zip"'}
        pieces = zipped(locate(dispatcher.output(job.id)))
        return StreamingResponse(pieces, media_type="application/zip", headers=name)

    @api.get(
        "/jobs/{id}/report",
        response_class=Response,
        responses={200: {"content": {"text/html": {}}}, **_faults(404, 409)},
    )
    async def report(job: Annotated[Job, Depends(done)]) -> Response:
        return HTMLResponse(await to_thread.run_sync(dispatcher.report, job.id, limiter=drawing))

    @api.get("/examples")
    def examples() -> list[Example]:
        texts = {name: path.read_text(encoding="utf-8") for name, path in example_jobs().items()}
        return [Example(name=n, title=tomllib.loads(t)["title"], text=t) for n, t in texts.items()]

    return api

"""The bounded pool of processes for heavy jobs."""

import asyncio
import contextlib
import gc
import logging
import multiprocessing
import threading
from collections.abc import AsyncIterator, Iterator
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import forkserver, resource_tracker

import pebble

from trunkwise.api import jobs
from trunkwise.api.metrics import Metrics
from trunkwise_schemas.errors import DeadlineExceededError, OverloadedError, TrunkwiseError
from trunkwise_schemas.limits import Limits

pebble.CONSTS.term_timeout = 0.05  # compiled code does not see SIGTERM, so SIGKILL must follow soon
pebble.CONSTS.sleep_unit = 0.05


def _stop_helpers() -> None:
    """Wait for multiprocessing's two helper processes, which would outlive this one by a moment.

    The standard library has no public way to. If a later Python drops these names, they still end by themselves.
    """
    for module, name in ((forkserver, "_forkserver"), (resource_tracker, "_resource_tracker")):
        with contextlib.suppress(AttributeError, OSError):
            getattr(module, name)._stop()


class _Slot:
    """One process, as a pebble pool of its own.

    The processes of one pebble pool share a pipe and its lock, and an idle one that dies breaks the whole
    pool. Apart, a killed process costs only its own job.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._pool: pebble.ProcessPool | None = None

    def started(self) -> pebble.ProcessPool:
        """Return a working pool. Starting one blocks, so call this in a thread."""
        if self._pool is not None and not self._pool.active:
            self.discard()
        if self._pool is None:
            context = multiprocessing.get_context("forkserver")
            context.set_forkserver_preload([jobs.__name__])
            pool = pebble.ProcessPool(1, 0, jobs.start_process, (self._limits.max_job_memory_bytes,), context)
            pool.schedule(int).result()
            self._pool = pool
        return self._pool

    def discard(self) -> threading.Thread:
        """Kill the process, in a thread that is returned. The next job starts another."""
        pool, self._pool = self._pool, None

        def stop() -> None:
            if pool is not None:
                pool.stop()  # type: ignore[no-untyped-call]
                pool.join()

        thread = threading.Thread(target=stop, name="pool-stop", daemon=True)
        thread.start()
        return thread

    async def run(self, job: jobs.Job) -> tuple[bytes | TrunkwiseError, float]:
        starting = asyncio.ensure_future(asyncio.to_thread(self.started))
        try:
            pool = await asyncio.shield(starting)
        except asyncio.CancelledError:
            await starting  # the slot is not free until its thread is done
            raise
        future = pool.schedule(jobs.run, (job, self._limits), timeout=self._limits.deadline_seconds)
        return await asyncio.wrap_future(future)  # cancelling this kills the process


class Pool:
    """Runs jobs in `size` processes, with `queue_size` more waiting."""

    def __init__(self, size: int, queue_size: int, limits: Limits, metrics: Metrics) -> None:
        self._slots = [_Slot(limits) for _ in range(size)]
        self._idle: asyncio.Queue[_Slot] = asyncio.Queue()
        self._limits, self._metrics = limits, metrics
        self._places, self._admitted, self._busy = size + queue_size, 0, 0

    @contextlib.asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Start the processes in the background, so that light requests need not wait for them."""
        self._metrics.pool_size.set(len(self._slots))
        starting = asyncio.create_task(self._start())
        try:
            yield
        finally:
            await starting
            await asyncio.to_thread(self._stop)

    async def _start(self) -> None:
        for slot in self._slots:
            try:
                await asyncio.to_thread(slot.started)
            except Exception:
                logging.getLogger("trunkwise").exception("A pool process did not start; its first job will try again")
            self._idle.put_nowait(slot)

    def _stop(self) -> None:
        for thread in [slot.discard() for slot in self._slots]:
            thread.join(timeout=5)
        gc.collect()  # the pools' semaphores, which would start the tracker again when they go
        helpers = threading.Thread(target=_stop_helpers, name="pool-helpers-stop", daemon=True)
        helpers.start()
        helpers.join(timeout=5)

    def _count(self, admitted: int = 0, busy: int = 0) -> None:
        self._admitted, self._busy = self._admitted + admitted, self._busy + busy
        self._metrics.pool_busy.set(self._busy)
        self._metrics.queue_length.set(self._admitted - self._busy)

    @contextlib.contextmanager
    def place(self) -> Iterator[None]:
        """Hold a place for a job. A large body is read only once it has one, which bounds the memory."""
        if self._admitted >= self._places:
            raise OverloadedError(f"All {self._places} places for heavy jobs are taken. Try again after Retry-After.")
        self._count(admitted=1)
        try:
            yield
        finally:
            self._count(admitted=-1)

    async def run(self, job: jobs.Job) -> tuple[bytes | TrunkwiseError, float]:
        """Run a job that holds a place. Return its reply or its refusal, and the seconds that it took."""
        deadline = self._limits.deadline_seconds
        try:
            async with asyncio.timeout(deadline):
                slot = await self._idle.get()
        except TimeoutError:
            raise OverloadedError(f"No process came free in {deadline:g} s. Try again after Retry-After.") from None
        self._count(busy=1)
        try:
            return await slot.run(job)
        except TimeoutError:
            detail = (
                f"The calculation was stopped at the limit deadline_seconds of {deadline:g}. "
                "Make the request smaller, or raise TRUNKWISE_DEADLINE_SECONDS."
            )
            return DeadlineExceededError(detail), deadline
        except (pebble.ProcessExpired, BrokenProcessPool):
            slot.discard()
            self._metrics.pool_failures.inc()
            raise OverloadedError("The process that ran this job died. Try again after Retry-After.") from None
        finally:
            self._count(busy=-1)
            self._idle.put_nowait(slot)

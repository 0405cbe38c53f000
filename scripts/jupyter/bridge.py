"""Starts a kernel as Jupyter does, and relays its messages as lines of JSON. kernel.js is the other end.

Reads {"type", "content"} requests for the shell channel, or {"type": "interrupt"}. Ends when its input closes.
"""

import asyncio
import json
import sys

from jupyter_client.manager import AsyncKernelManager


def emit(kind, content, parent=None):
    print(json.dumps({"type": kind, "content": content, "parent": parent}, default=str), flush=True)


async def relay(receive):
    while True:
        message = await receive()
        emit(message["msg_type"], message["content"], message["parent_header"].get("msg_id"))


async def watch(manager):
    while await manager.is_alive():
        await asyncio.sleep(0.2)
    emit("died", {})


async def main(kernel_name, transport):
    manager = AsyncKernelManager(kernel_name=kernel_name, transport=transport)
    await manager.start_kernel(stdout=sys.stderr)
    client = manager.client()
    client.start_channels()
    await client.wait_for_ready(timeout=180)
    jobs = (relay(client.get_iopub_msg), relay(client.get_shell_msg), watch(manager))
    tasks = [asyncio.create_task(job) for job in jobs]
    process = manager.provisioner.process
    emit("ready", {"pid": process.pid}, "start")

    while line := await asyncio.to_thread(sys.stdin.readline):
        request = json.loads(line)
        if request["type"] == "interrupt":
            await manager.interrupt_kernel()
        else:
            message = client.session.msg(request["type"], request["content"])
            message["header"]["msg_id"] = request["id"]
            client.shell_channel.send(message)

    for task in tasks:
        task.cancel()
    client.stop_channels()
    await manager.shutdown_kernel()
    emit("stopped", {"status": process.returncode}, "stop")


asyncio.run(main(*sys.argv[1:]))

"""The child process that holds a road network, and answers as a server would.

It is started by its path, and imports nothing of mdtsp, to be ready at once.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mdtsp.processes import Parent


def serve(parent: Parent, network: str) -> None:
    import osrm

    def plain(value: Any) -> Any:
        if isinstance(value, osrm.Object):
            return {key: plain(value[key]) for key in value}
        if isinstance(value, osrm.Array):
            items = list(value)
            is_nested = items and isinstance(items[0], osrm.Object | osrm.Array)
            return list(map(plain, items)) if is_nested else items
        return value

    engine = osrm.OSRM(storage_config=network, algorithm="CH", use_shared_memory=False)
    parent.send({"code": "Ok"})
    while True:
        (service, waypoints, options), _ = parent.receive()
        request = getattr(osrm, f"{service.title()}Parameters")(
            coordinates=[(lon, lat) for lon, lat, _ in waypoints],
            radiuses=[radius for _, _, radius in waypoints],
            generate_hints=False,
            **options,
        )
        try:
            parent.send(plain(getattr(engine, service.title())(request)))
        except RuntimeError as error:
            parent.send({"code": str(error).partition(" ")[0], "message": str(error)})

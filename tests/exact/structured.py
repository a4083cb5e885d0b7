"""Small instances with the structure on which bounds go wrong."""

import random

from benchmarks.jobs import job
from tests.oracle import mixed_document, random_document, with_mixed_travel, with_shifts


def tied_document(seed, targets, sorties=False):
    """Targets are copies of a few, and vehicles often are; some copies differ in one field."""
    draw = random.Random(f"ties {seed}")
    document = random_document(seed, targets=draw.randint(1, 1 + targets // 2))
    if draw.random() < 0.3:
        document = with_mixed_travel(document, seed)
    if sorties or draw.random() < 0.4:
        document = with_shifts(document, seed)
    vehicles, originals = document["vehicles"], document["targets"]
    for vehicle in vehicles:
        if "max_targets" in vehicle:
            vehicle["max_targets"] = draw.randint(1, targets)
        for field in () if sorties else ("endurance", "turnaround"):
            vehicle.pop(field, None)
    if len(vehicles) < 3 and draw.random() < 0.6:
        vehicles += [{**vehicles[0], "id": f"twin{n}"} for n in range(draw.randint(1, 2))]
    names, service = [vehicle["id"] for vehicle in vehicles], draw.choice([None, 3, 20])
    document["targets"] = [{**draw.choice(originals), "id": f"t{n}"} for n in range(targets)]
    for target in document["targets"]:
        if draw.random() < 0.1:
            target["service_time"] = draw.choice([0, 2, 25])
        elif service:
            target["service_time"] = service
        if draw.random() < 0.1:
            target["vehicles"] = draw.sample(names, draw.randint(1, len(names)))
    for row in document.get("distances", []) if draw.random() < 0.3 else []:
        row[draw.randrange(len(row))] = 1e9
    return document


def structured_document(seed, targets):
    """In turn: any fields; ties; ties in sorties; and the shapes of real jobs."""
    draw = random.Random(f"structure {seed}")
    match seed % 5:
        case 0 | 1:
            return mixed_document(seed, draw.random() < 0.5, bool(seed % 5), targets=targets)
        case 2 | 3:
            return tied_document(seed, targets, sorties=seed % 5 == 3)
    shapes = [{}, {"clusters": 2}, {"sites": 3}, {"is_open": True}]
    shapes += [{"is_sparse": True}] * (targets > 8)
    shape = draw.choice(shapes) | {"one_depot": draw.random() < 0.5}
    return job(seed, draw.randint(1, 4), targets, draw.choice([0, 10, 50]), **shape).to_dict()

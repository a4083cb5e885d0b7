"""The way of travel that a cell names."""

from mdtsp.formats.tables.cells.words import key_of, keys_in, words_in

_MODES = {
    "direct": keys_in(
        "direct straight straightline air fly flying flight drone drones uav uas quadcopter "
        "multicopter multirotor fixedwing vtol helicopter aircraft plane direkt luftlinie luft "
        "drohne dron directo directa diretto direto voldoiseau dronare дрон бпла "
        "ドローン 无人机 無人機 드론"
    ),
    "car": keys_in(
        "car cars van vans truck lorry pickup road roads drive driving drivingcar auto pkw lkw "
        "transporter lieferwagen wagen voiture camion camionnette fourgon coche furgoneta carro "
        "furgone macchina carrinha bestelbus bestelwagen vrachtwagen samochod bil автомобиль "
        "машина фургон 車 自動車 汽车 货车 자동차"
    ),
    "bicycle": keys_in(
        "bicycle bike bikes cycle cycling bicycling ebike cargobike fahrrad rad lastenrad velo "
        "bicicleta bici bicicletta fiets bakfiets rower cykel велосипед 自転車 自行车 자전거"
    ),
    "foot": keys_in(
        "foot onfoot walk walking walker pedestrian fuß zufuß fuss zufuss fußganger pied apied "
        "marche pieton pie apie piedi apiedi ape tevoet lopen pieszo пешком 徒歩 步行 도보"
    ),
}


def travel_mode(cell: str) -> str | None:
    """Also of "delivery van", but not of "car or bike"."""
    for words in ([key_of(cell)], words_in(cell)):
        modes = [mode for mode, known in _MODES.items() if known.intersection(words)]
        if len(modes) == 1:
            return modes[0]
    return None

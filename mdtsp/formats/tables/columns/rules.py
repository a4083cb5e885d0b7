"""Headings that state a rule, so that a column which is not read gets a warning.

The headings that are read are in `vocabulary.FIELDS` and `vehicle_headings.py`.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from mdtsp.formats.tables.cells.words import key_of, keys_in, words_in
from mdtsp.formats.tables.columns.headings import is_one_of

_LONGEST_PHRASE = 4  # words
_SHORTEST_STEM = 8  # letters; a shorter word may be part of an unrelated one


class Rule(NamedTuple):
    """`words` count anywhere in a heading; `vague_words` only as the whole of it."""

    description: str
    words: str
    vague_words: str = ""


# The first that fits describes the column, so the general ones come last.
RULES = {
    "height": Rule(
        "heights",
        "height heights altitude altitud altitudine elevation elevacion elev alt agl amsl msl masl "
        "rl aod depth zcoord coordz zcoordinate zpos posz pointz hohe hoehe seehohe flughohe "
        "nabenhohe hauteur altura altezza quota hoogte hojd hoyde hojde korkeus wysokosc vyska "
        "magassag yukseklik rakim υψομετρο высота висота 標高 高度 高さ 海拔 海抜 高程 고도 높이 z",
        "ele h cota",
    ),
    "start_time": Rule(
        "start times",
        "starttime startingtime departure departs departat leavesat shiftstart availablefrom "
        "releasetime startzeit abfahrt abfahrtszeit schichtbeginn heurededepart heuredebut "
        "horadesalida horadeinicio horainicio partenza starttijd vertrek времяначала 開始 出発 "
        "开始 出发 출발",
        "start begin beginn depart debut salida inicio inizio",
    ),
    "max_targets": Rule(
        "limits on stops",
        "maxstops maxtargets maxvisits maxjobs maxtasks maxorders maxcustomers maxsites "
        "maximumstops stoplimit maxstopps maxarrets maxparadas",
    ),
    "turnaround": Rule(
        "turnarounds",
        "turnaround recharge chargetime chargingtime swaptime batteryswap reload refuel ladezeit",
    ),
    "service_factor": Rule(
        "service factors", "servicefactor servicemultiplier workrate productivity", "factor"
    ),
    "endurance": Rule(
        "batteries",
        "endurance battery batteries flighttime fuel akku akkulaufzeit batterie bateria batteria "
        "flugzeit батарея аккумулятор バッテリー 電池 电池 续航 배터리",
    ),
    "range": Rule(
        "ranges",
        "range maxdistance maximumdistance maxdist distancelimit maxkm maxmiles maxlength "
        "reichweite autonomie autonomia portee alcance actieradius zasieg dojezd rackvidd "
        "дальность запасхода 航続 航程 最大距離 最大距离",
    ),
    "demand": Rule(
        "demands",
        "demand demands load weight volume quantity qty pallets parcels packages kg bedarf "
        "nachfrage menge gewicht demande poids quantite demanda peso cantidad domanda quantita "
        "quantidade vraag popyt zapotrzebowanie waga спрос вес груз 需要 需求 重量 수요",
        "amount delivery pickup units boxes",
    ),
    "capacity": Rule(
        "capacities",
        "capacity capacities payload seats kapazitat kapazitaet nutzlast zuladung capacite "
        "capacidad capacita capacidade capaciteit kapacitet kapacita pojemnosc ladownosc kapasite "
        "вместимость грузоподъемность 容量 積載 载重 용량",
        "cap",
    ),
    "time_window": Rule(
        "time windows",
        "timewindow window windows tw twstart twend twearly twlate readytime duedate duetime "
        "earliest latest deadline opens closes opening closing opentime closetime openfrom "
        "openuntil notbefore notafter arriveby deliverby endtime shiftend timeslot appointment "
        "availability availableuntil workinghours zeitfenster offnungszeit fruhestens spatestens "
        "termin creneau horaire horaires fenetre ventana horario finestra orario janela "
        "tijdvenster oknoczasowe окно 時間帯 時間枠 時間指定 时间窗 時間窗 시간대",
        "open close ready due eta arrival slot until",
    ),
    "priority": Rule(
        "priorities",
        "priority priorities prio urgency urgent importance optional mandatory prize profit "
        "prioritat prioritaet priorite prioridad priorita prioridade prioriteit prioritet "
        "priorytet oncelik приоритет пріоритет 優先 优先 우선",
        "required reward",
    ),
    "skills": Rule(
        "skills",
        "skill skills qualification capability capabilities requires requirement vehicletype "
        "fahigkeit qualifikation competence competences habilidad competenze навыки スキル 技能",
    ),
    "order": Rule(
        "orders of visit",
        "precedence predecessor successor sequence visitorder stoporder visitafter visitbefore "
        "dependson reihenfolge 順番 顺序",
        "after before seq",
    ),
    "assignment": Rule("assignments", "assigned assignee allowedvehicles zugewiesen 担当"),
    "visits": Rule("repeated visits", "frequency frequenz haufigkeit frecuencia", "visits"),
    "breaks": Rule("breaks", "break breaks lunch resttime pause pausa descanso 休憩 休息"),
    "cost": Rule(
        "costs",
        "cost costs penalty kosten fixkosten cout couts coste costo custo koszt "
        "стоимость 費用 费用 成本 비용",
    ),
    "limit": Rule(
        "limits",
        "max maximum maximal maximale maximo maxima massimo massima minimum limit limits limite "
        "restriction constraint forbidden excluded макс максимум лимит 最大 上限 制限 限制 최대",
    ),
    "speed": Rule("speeds", "speed geschwindigkeit vitesse velocidad скорость 速度 속도"),
    "time": Rule(
        "times",
        "time times hours duration minutes mins shift wait waiting zeit dauer fahrzeit "
        "arbeitszeit lieferzeit schicht temps duree heure tiempo duracion hora durata duracao tijd "
        "duur czas время длительность 時間 时间 시간",
    ),
}


@lru_cache(maxsize=1024)
def rule_in(heading: str) -> str | None:
    """The key in `RULES` of what this heading states."""
    words, key = words_in(heading), key_of(heading)
    phrases = {
        "".join(words[start : start + length])
        for start in range(len(words))
        for length in range(1, _LONGEST_PHRASE + 1)
    }
    if "name" in words:  # as in "alt name"
        return None
    for name, rule in RULES.items():
        keys = keys_in(rule.words)
        if phrases & keys or is_one_of(heading, keys_in(rule.vague_words)):
            return name
        if any(stem in key for stem in keys if _may_be_a_stem(stem)):
            return name
    return None


def _may_be_a_stem(word: str) -> bool:
    """German joins its words, and Chinese, Japanese and Korean need no spaces."""
    return len(word) >= _SHORTEST_STEM or bool(re.match("[\u3040-\ud7af]", word))
